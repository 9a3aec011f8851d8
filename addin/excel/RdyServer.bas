' Starts Python through xlwings' DLL.
'
' xlwings' own VBA module is not used, because it lets the active workbook, or a file beside it,
' choose the interpreter and the code to import. Nothing here looks at any workbook.
Option Explicit
Option Private Module

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{ xlwings }}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{ xlwings }}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{{ xlwings }}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{ xlwings }}.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal libraryPath As String) As LongPtr

Public Const RDY_BRIDGE As String = "{{ bridge }}"
Private Const START_IF_NEEDED As Long = 1
Private Const REMEDY As String = " At a command prompt, run: readiness addin check"

Private startFailure As String

' After one failure to start, the other cells on a sheet fail at once and do not each wait.
Public Function RdyPython() As Object
    Dim server As Variant
    If startFailure = "" Then startFailure = Started(server)
    If startFailure <> "" Then Err.Raise vbObjectError + 1, "Readiness", startFailure & REMEDY
    Set RdyPython = server
End Function

Public Sub RdyAllowRetry()
    startFailure = ""
End Sub

' Returns what went wrong, or nothing.
Private Function Started(ByRef server As Variant) As String
    Dim interpreter As String, folder As String, commandLine As String
    interpreter = GetSetting("{{ settings[0] }}", "{{ settings[1] }}", "Interpreter", "")
    folder = GetSetting("{{ settings[0] }}", "{{ settings[1] }}", "Libraries", "")
    commandLine = """" & interpreter & """ {{ server_arguments }} $(CLSID)"
    If interpreter = "" Or folder = "" Then
        Started = "Readiness is not installed for this Windows user."
    ElseIf LoadLibraryA(folder & "\" & DLL_NAME) = 0 Then
        Started = "Excel could not load " & DLL_NAME & " from " & folder & "."
    ElseIf XLPyDLLActivateAuto(server, commandLine, START_IF_NEEDED) <> 0 Then
        Started = "Excel could not start Python (" & interpreter & ")."
    End If
End Function
