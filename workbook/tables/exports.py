"""The headers of SAP PM, GCSS-MC, Maximo and municipal fleet systems, by our column.

Each list runs from the most fitting to the least, and `|` separates its headers. Case, spaces and
punctuation do not count. A planned date is never a finish.
"""

WORK_ORDER = (
    "UNIQUE_WORK_ORDER_NO|Order|Order Number|Order No|Maintenance Order|AUFNR|Auftragsnummer|WONUM"
    "|REFWO|Work Order ID|SR Number|Service Request|Service Request Number|Repair Order|RO Number"
    "|Notification|QMNUM|Meldung"
)
COMPANY = (
    "CO|Coy|BTRY|Battery|TRP|Troop|CO/TRP|CO/BTRY|Company/Troop|Kompanie|Kp|Sub-unit|Element"
    "|BN|SQN|SQDN|Squadron"
)
UNIT = (
    f"{COMPANY}|Owning Unit|Owner Unit|OWNER_UNIT_ADDRESS_CODE|Unit Description"
    "|DEPT_EQUIP_DEPT_NAME|Department Name|Department|USING_DEPT|MaintPlant|Maintenance Plant|SWERK"
    "|Standortwerk|Site|SITEID"
)
EQUIPMENT = (
    "Model Number|Model No|TYPBZ|Typenbezeichnung|TAMCN|Asset Type|Object Type|EQART|Objektart"
)

# SAP calls the individual item "Equipment".
SERIAL = (
    "Serial Number|Serial No|SN|SERIALNUM|SERNR|Seriennummer|Serialnummer|Bumper Number|Bumper No"
    "|Bumper|Admin Number|Admin No|Tail Number|Registration|Kennzeichen|TechIdentNo.|TIDNR"
    "|EQ_EQUIP_NO|Equipment Number|Equipment No|Equipment ID|Equip No|EQUNR|Equipmentnummer|EQNUM"
    "|ASSETNUM|Asset Number|Asset No|Asset ID|Vehicle Number|Vehicle No|Vehicle ID|Vehicle Name"
    "|Unit Number|Unit No|Fleet Number|Fleet No|Vehicle|Asset|Equipment|Technical Object|VIN"
    "|Functional Location|Functional Loc.|TPLNR|Technischer Platz|Techn. Platz"
)
BUMPER = "Bumper Number|Bumper No|Bumper|Admin Number|Admin No|Admin|Veh|VIC|Tail Number|Tail"
BUMPER_FIRST = "|".join(dict.fromkeys(f"{BUMPER}|Serial|{SERIAL}".split("|")))
"""In a unit's own lists, a vehicle goes by the number that is painted on it."""

DEADLINE_DATE = "Deadlined Date|Date Deadlined|Deadline Date|Date DL"
WENT_DOWN = (
    f"{DEADLINE_DATE}|DATETIME_OUT_SERVICE|Date Out of Service|Out of Service Date|Out of Service"
    "|Outage Date|Date Down|Down Date"
)
"""Dates that say of each order that it stopped its vehicle."""
OPENED = (
    "Malfunct. start|Malfunction Start|Malfunction Start Date|Start of Malfunction|MalfStart|AUSVN"
    f"|Störungsbeginn|{WENT_DOWN}|Failed Date|Failure Date|FAILDATE"
    "|Date Opened|Open Date|Open|Eröffnet|Opened Date|Opened On|Opened At|DATETIME_OPEN|OPEN_DT"
    "|Reported Date|Date Reported|Reported On|REPORTDATE|Notif.date|Notification Date|QMDAT"
    "|Meldungsdatum|DATE_RECEIVED_IN_SHOP|Date In|Issued At|Created On|Created Date|Date Created"
    "|Create Date|Created At|Created|Entered On|ERDAT|Angelegt am|Erfassungsdatum|Actual Start"
    "|Actual Start Date|Act. start|ACTSTART|GSTRI|Iststarttermin|Iststart|Started At|Start Date"
    "|Bas. start date|Basic Start Date|Basic Start|BscStartDate|GSTRP|Eckstarttermin|Eckstartermin"
)
BACK_IN_SERVICE = "In Service Date|Date In Service|In Service"
"""These end a job only beside an out-of-service date. Otherwise they are the item's own."""
CLOSED = (
    "Malfunct.end|Malfunction End|Malfunction End Date|End of Malfunction|MalfEnd|AUSBS"
    "|Störungsende|DATETIME_IN_SERVICE|Back in Service|Returned to Service|Return to Service"
    f"|{BACK_IN_SERVICE}|Date Up|Actual Finish|Actual Finish Date|Actual Order Finish Date"
    "|Act. finish|Act. finish date|Actual End|Actual End Date|ACTFINISH|GLTRI|GETRI|Istendtermin"
    "|Istende|DATETIME_FINISHED|Date Finished|Actual Completion Date|Date Completed|Completed"
    "|Completed Date|Completed On|Completed At|COMPLETED_DT|Completion Date|Completn date"
    "|Compl. Date|QMDAB|Technical Completion|Tech. completion|TECO Date|IDAT2|Techn. Abschluss"
    "|Abschlussdatum|Abgeschlossen|Date Closed|Close Date|Closed Date|Closed On|Closed At"
    "|DATETIME_CLOSED|CLOSED_DT|Date Out|Finish Date|End Date"
)
EXPECTED_END = (
    "ECD|Estimated Completion|Estimated Completion Date|Est Completion Date|Expected Completion"
    "|Expected Completion Date|Expected Completed At|Estimated Return|Estimated Return to Service"
    "|Date Promised|Scheduled Finish|Sched. finish|SCHEDFINISH|GLTRS|Basic fin. date"
    "|Basic Finish Date|Basic Finish|Bas. finish date|Basic End Date|GLTRP|Eckendtermin"
    "|Planned Finish|Planned Finish Date|Planned End|Planned End Date|Target Finish|TARGCOMPDATE"
    "|Required End|LTRMN|Gew. Ende|DATETIME_DUE|Due Date"
)
TYPE = (
    "Order Type|Work Type|Maintenance Type|AUART|Auftragsart|Work Order Type|WO Type|Job Type"
    "|Service Request Type|SR Type|Repair Priority Class|PMType|MaintActivType|MaintActivityType"
    "|ILART|Notification Type|Notifictn type|QMART|Meldungsart"
)
STATUS = (
    "System Status|SysStatus|STTXT|Systemstatus|Work Order Status|WO Status|Order Status"
    "|Work Order Status Name|Job Status|Job Status Code|SR Status|User Status|USTXT|ASTTX"
    "|Anwenderstatus"
)
READINESS = (
    "Operational Status|Op Status|Oper Status|Operating Status|Readiness Status|Equipment Status"
    "|Vehicle Status|MC Status|Deadline Status|Mission Status|Tech Status|Technical Status"
    "|Readiness|Condition"
)
"""A plain yes under one of these could mean up or down."""
DEADLINED = f"{READINESS}|Deadline|Breakdown|Breakdown Indicator|MSAUS|Ausfall|Downtime"
TRADE = (
    "Main WorkCtr|Main Work Center|Main Work Centre|Mn.wk.ctr|VAPLZ|GEWRK|Verantw.ArbPl.|Craft|Crew"
    "|CREWID|Work Group|PERSONGROUP"
)
MAN_HOURS = (
    "Actual Labor Hours|Actual Labour Hours|ACTLABHRS|MILITARY_LABOR_HOURS|Total Labor Hours"
    "|Labor Hrs|Actual Work|Act. work|ISMNW|Istarbeit|Istarbeit Sum"
)
USAGE = (
    "METER_1_LIFE_TOTAL|METER_1_READING|Meter Reading|Odometer Reading|Counter Reading|Zählerstand"
)
COMPONENT = "ObjPartCodeText|Object Part|Objektteil|BAUTL|Failure Class|FAILURECODE|Defect Code"
FAULT = (
    "Problem Summary|Short Text|OriginalShorttext|KTEXT|QMTXT|Kurztext|Beschreibung"
    "|REAS_FOR_REPAIR_DESC|Repair Reason|Complaint|Problem|Prob. code text|Problem Code"
)
DEADLINING_FAULT = "Deadline Fault|Deadlining Fault|Deadline Reason|NMC Fault|NMC Reason|Reason NMC"
RESULT = "Remedy|Activity Text|Activity Code Text|Corrective Action"
MALFUNCTION_CODE = (
    "Mal Code|Malf Code|MALF|Mal Cd|Malfunction Cd|Malfunction Description Code|How Mal"
    "|How Mal Code|How Malfunction|How Malfunction Code|How Malfunctioned|How Malfunctioned Code"
)
MAYBE_MALFUNCTION_CODE = "Failure Code|Fail Code|Failure Cd|Malfunction|MAL|HMC"
"""These have other uses too, so they count only above cells that are mostly such codes."""
SERIAL_REMOVED = (
    "Removed Serial Number|Removed Serial No|Serial Number Removed|Serial No Removed|Removed SN"
    "|SN Removed|Removed Item Serial Number|Removed Part Serial Number|Serial Number Off|SN Off"
    "|Off SN|Off Serial Number|Old Serial Number|Old Serial No|Old SN|Ausgebaute Seriennummer"
    "|Seriennummer ausgebaut|Seriennummer alt"
)
SERIAL_INSTALLED = (
    "Installed Serial Number|Installed Serial No|Serial Number Installed|Serial No Installed"
    "|Installed SN|SN Installed|Installed Item Serial Number|Installed Part Serial Number"
    "|Serial Number On|SN On|On SN|On Serial Number|New Serial Number|New Serial No|New SN"
    "|Replacement Serial Number|Eingebaute Seriennummer|Seriennummer eingebaut|Seriennummer neu"
)

STOCK_NUMBER = "NSN_ORDERED|RNSN|Material Number|Material|MATNR|Materialnummer|ITEMNUM|Item Number"
ITEM = "Material Description|MAKTX|Materialkurztext|Part Description|Item Description"
PART_NEEDED = "Part Needed|Parts Needed|Part Required|Parts Required|Part on Order|Parts on Order"
QUANTITY = (
    "Quantity Required|Qty Required|Quantity Ordered|Qty Ordered|Order Quantity|ORDERQTY"
    "|Requirement Quantity|BDMNG|Bedarfsmenge|ITEMQTY"
)
ORDERED = (
    "Date Ordered|Order Date|Bestellt|Ordered Date|Ordered On|Requisition Date|BADAT|ESTABLISHED_DT"
    "|PO Date|Bestelldatum|Document Date|BEDAT|Belegdatum"
)
RECEIVED = (
    "Date Received|Erhalten|Received Date|Received On|Receipt Date|Goods Receipt Date|GR Date"
    "|Wareneingang|MAX_COR_DT|MAX_D6_DT|MAX_DRA_DT|Posting Date|BUDAT|Buchungsdatum"
)
EXPECTED_SHIPPING = (
    "ESD|Estimated Ship Date|Est Ship Date|EDD|Estimated Delivery Date|Expected Delivery"
    "|Expected Delivery Date|VENDELIVERYDATE|EINDT|Delivery Date|Lieferdatum"
)

IN_SERVICE = (
    "In Service Date|Joined|Date In Service|Start-up Date|INBDT|Inbetriebnahme|Installation Date"
    "|INSTALLDATE|Acquisition Date|Acquistion date|Date Acquired|ANSDT|Anschaffungsdatum"
)
OUT_OF_SERVICE = (
    "Out of Service Date|Retired|Retire Date|Retirement Date|Date Retired|Decommission Date"
    "|Disposal Date|Date Disposed|Sale Date|Date Sold"
)

LOOSE = (
    "Equipment|Vehicle|Unit Number|Unit No|Functional Location|Functional Loc.|Material"
    "|Created On|Created Date|Date Created|Create Date|Created At|Created|Entered On|ERDAT"
    "|Angelegt am|Erfassungsdatum|Start Date|End Date|Finish Date|Date In|Date Out|Issued At"
    f"|Out of Service Date|Date Out of Service|Out of Service|{BACK_IN_SERVICE}|Document Date"
)
"""Headers that other lists have too, so that they do not show which table a sheet is."""

CLOCKS = {
    "AUZTV|MalfStrt (T)|Start Malfn (T)|Malfunction Start": "AUSVN|Malfunct. start|MalfStart",
    "AUZTB|MalfEnd (T)|End Malfn (T)|Malfunction End": "AUSBS|Malfunct.end|MalfEnd",
    "MZEIT|Notif. time|Notification Time": "QMDAT|Notif.date|Notification Date",
    "QMZAB|Completion Time": "QMDAB|Completn date|Compl. Date",
    "ERFZEIT|ERZEIT": "ERDAT",
    "GSUZI": "GSTRI",
    "GSUZP": "GSTRP",
    "GLUZP": "GLTRP",
    "GEUZI": "GETRI|GLTRI",
}
"""SAP's headers for times of day, and those of the dates that they belong to."""
