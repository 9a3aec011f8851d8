' Excel accepts the function wizard's help only once a workbook is showing.
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    If Not RdyDescribe() Then Set host = Application
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If RdyDescribe() Then Set host = Nothing
End Sub
