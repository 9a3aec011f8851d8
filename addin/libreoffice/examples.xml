<?xml version="1.0" encoding="UTF-8"?>
<office:document office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet"
    xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
    xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
    xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
    xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2">
  <office:body><office:spreadsheet>
    <table:table table:name="Answers">
{% for formula in formulas %}
      <table:table-row><table:table-cell table:formula="of:{{ formula }}"/></table:table-row>
{% endfor %}
    </table:table>
{% for name, rows in sheets.items() %}
    <table:table table:name="{{ name }}">
{% for row in rows %}
      <table:table-row>
{% for cell in row %}
{% if cell is none %}
        <table:table-cell/>
{% elif cell is string %}
        <table:table-cell office:value-type="string"><text:p>{{ cell }}</text:p></table:table-cell>
{% elif cell.year is defined %}
        <table:table-cell office:value-type="date" office:date-value="{{ cell.isoformat() }}"/>
{% else %}
        <table:table-cell office:value-type="float" office:value="{{ cell }}"/>
{% endif %}
{% endfor %}
      </table:table-row>
{% endfor %}
    </table:table>
{% endfor %}
  </office:spreadsheet></office:body>
</office:document>
