"""The words in which maintenance systems and clerks give types and states. `|` separates them.

Only words that mean the same everywhere belong here. SAP's order types, such as PM01, do not:
each site defines its own.
"""

ORDER_TYPE = {
    "Corrective": "Unscheduled|Repair|Breakdown|CM|EM|Emergency|Corrective Maintenance|Repairs"
    "|Emergency Maintenance|Unscheduled Maintenance|Breakdown Maintenance|Unplanned|Non-Scheduled"
    "|Reactive|Failure|Malfunction|Road Call|Accident|Instandsetzung|Störung|Reparatur",
    "Scheduled": "Preventive|Planned|Service|PM|PMCS|Preventative|Preventive Maintenance"
    "|Preventative Maintenance|Scheduled Maintenance|Planned Maintenance|PM Service|PM-A|PM-B|PM-C"
    "|PDM|Predictive|Inspection|INSP|Calibration|CAL|Wartung|Inspektion",
    "Other": "CP|Capital Project|Modification|MOD|MWO|Upgrade|Miscellaneous|MISC|SL3|Umbau",
}
PLANNED_TYPES = ("Scheduled", "Other")
"""The Types of work that is written up before its item goes down."""

ORDER_STATUS = {
    "Open": "Opened|Reopened|New|Created|Released|Approved|Assigned|Scheduled|Pending|Active"
    "|Outstanding|In Progress|In Process|In Work|WIP|In Shop|Started|Not Started|On Hold|Hold"
    "|Deferred|Waiting|Awaiting Parts|Waiting Parts|Waiting for Parts|Waiting on Parts|AWP"
    "|Parts on Order|Awaiting Maintenance|Awaiting Shop|Awaiting Inspection|Awaiting Approval"
    "|Waiting on Approval|Waiting on Material|Evacuated|Incomplete"
    "|WAPPR|APPR|WSCH|WMATL|WPCOND|INPRG"
    "|EQUIP ACCEPTED|AWTG INS|INS PRGS|SHT PART|SHT TECH|SHT FUND|RPR PRGS|EVC HECH|FINL INS"
    "|Offen|In Arbeit|In Bearbeitung|Freigegeben|Eröffnet",
    "Closed": "Close|Complete|Completed|Finished|Work Finished|Work Complete|Done|Resolved|Fixed"
    "|Repaired|Technically Completed|Picked Up|COMP|HISTEDIT|RPR COMP|UNIT RCL"
    "|Abgeschlossen|Erledigt",
    "Cancelled": "Canceled|Cancel|CAN|Deleted|Rejected|Duplicate|Void|Voided|Withdrawn"
    "|Entered in Error|Closed - Cancelled|Closed - Canceled|Closed - Duplicate|Closed - Rejected"
    "|Storniert|Gelöscht|Abgelehnt",
}

# SAP's CANC is "capacity not checked", and CNF may come while the order is still released.
SAP_STATUS = {
    "Cancelled": "DLFL|DLT|CNCL|LÖVM|LÖKZ|LOEVM",
    "Closed": "TECO|CLSD|NOCO|TABG|ABGS|MMAB",
    "Open": "CRTD|REL|PREL|PCNF|OSNO|NOPR|NOPO|EROF|FREI|TRÜC|MOFN|MIAR|MZUR",
}

READINESS = {
    "FMC": "Fully Mission Capable|Full Mission Capable|Fully Operational|Voll einsatzbereit",
    "PMC": "PMCM|PMCS|PMCB|Partly Mission Capable|Partially Mission Capable|Degraded|Limited"
    "|Operational - Degraded|OP-DEGRADABLE|OP-DEGRADED|Circle X|Circled X|CX|Bedingt einsatzbereit",
    "MC": "Mission Capable|Up|Operational|Available|Ready|Serviceable|Running|In Service|Minor"
    "|Operational - Minor|OP-MINOR|Not Deadlined|Non-Deadlining|Einsatzbereit",
    "NMC": "NMCB|Not Mission Capable|Non Mission Capable|Down|Deadlined|Deadline|Deadlining|DL"
    "|Safety Deadline|Inoperative|Inoperable|INOP|Not Operational|Non-Operational|Unavailable"
    "|Not Ready|Unserviceable|Out of Service|OOS|Grounded|Nicht einsatzbereit",
    "NMCM": "NMC Maintenance|NMC Maint|Not Mission Capable Maintenance|In Shop|In Maintenance"
    "|In Repair|Awaiting Maintenance",
    "NMCS": "NMC Supply|Not Mission Capable Supply|Awaiting Parts|Waiting for Parts|AWP",
}

UP = ("FMC", "PMC", "MC")

DEADLINED = {
    answer: "|".join(f"{state}|{READINESS[state]}" for state in states)
    for answer, states in (("Yes", ("NMC", "NMCM", "NMCS")), ("No", UP))
}

NOT_YET = "Open|Still Open|Pending|TBD|TBA|TBC|Ongoing|Not Yet|Not Closed|Not Set|No Date|Offen"
AWAITED = "On Order|Ordered|Backorder|Backordered|Back Order|Due In|Awaited|In Transit|Not Received"
CAME = "Received"
"""Under Received in a deadline report, it says that the part had come by the report's day."""
