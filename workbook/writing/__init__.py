"""New workbooks. An existing workbook is never opened and saved again."""
