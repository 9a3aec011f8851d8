' The ribbon's callbacks. Python does the work, and says what to tell the user.
Option Explicit
Option Private Module

Private Const TITLE As String = "Readiness"
Private Const ESCAPE_PRESSED As Long = 18
Private busy As Boolean, stopAsked As Boolean

Public Sub RdyOnPress(control As IRibbonControl)
    Dim reply As Variant
    If busy Then
        MsgBox "Readiness is still working. Wait, or choose Stop.", vbInformation, TITLE
        Exit Sub
    End If
    busy = True
    stopAsked = False
    On Error GoTo failed
    Application.EnableCancelKey = xlDisabled
    reply = Pressed(control.ID)
    Application.EnableCancelKey = xlErrorHandler
    Do While reply(0) = "working"
        Application.StatusBar = reply(1) & "  Esc or Stop cancels."
        DoEvents
        reply = RdyPython().CallUDF(RDY_BRIDGE, "wait", Array(stopAsked))
    Loop
    Application.EnableCancelKey = xlDisabled
    Finish
    Tell reply
    Exit Sub
failed:
    If Err.Number = ESCAPE_PRESSED Then
        stopAsked = True
        Resume
    End If
    MsgBox Err.Description, vbExclamation, TITLE
    Finish
End Sub

Public Sub RdyOnStop(control As IRibbonControl)
    stopAsked = True
End Sub

Public Sub RdyOnWhy(control As IRibbonControl)
    Dim target As Range
    On Error GoTo failed
    RdyAllowRetry
    RdyLastReason = ""
    Set target = ActiveCell
    If target.HasArray Then Set target = target.CurrentArray
    target.Calculate
    If RdyLastReason = "" Then RdyLastReason = "No RDY_ function in the selected cell has an error."
    MsgBox RdyLastReason, vbInformation, TITLE
    Exit Sub
failed:
    MsgBox "Select a cell that holds an RDY_ formula.", vbInformation, TITLE
End Sub

Private Function Pressed(ByVal buttonName As String) As Variant
    Dim book As Workbook, python As Object
    RdyAllowRetry
    Set python = RdyPython()
    Set book = ActiveWorkbook
    If book Is Nothing Then Set book = ThisWorkbook
    python.SetAttr python.Module("xlwings._xlwindows"), "BOOK_CALLER", book
    Pressed = python.CallUDF(RDY_BRIDGE, "press", Array(buttonName, ThisWorkbook.FullName))
End Function

Private Sub Finish()
    busy = False
    Application.StatusBar = False
End Sub

' The reply is: state, message, file to open.
Private Sub Tell(ByVal reply As Variant)
    If reply(1) <> "" Then MsgBox reply(1), IIf(reply(0) = "done", vbInformation, vbExclamation), TITLE
    If reply(2) = "" Then Exit Sub
    ' Excel opens it, since a program that Python started would be ended along with Python.
    On Error Resume Next
    ThisWorkbook.FollowHyperlink reply(2)
    If Err.Number <> 0 Then MsgBox "It could not be opened from here: " & reply(2), vbInformation, TITLE
End Sub
