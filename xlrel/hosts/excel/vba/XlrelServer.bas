Option Explicit
Option Private Module

' Starts xlwings' COM server. The command is fixed when the add-in is built, so there is one
' Python process for all workbooks, and none of them has a say in what it runs.

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{{xlwings}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{xlwings}}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{{xlwings}}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{xlwings}}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal size As Long, ByVal buffer As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long

Private Const TO_START As Long = 1
Private Const TO_STOP As Long = -1
Private Const LONGEST_PATH As Long = 32767
Private starts As Long

Public Function XlrelStartServer() As Object
    Dim home As String, library As String, previous As String, result As Variant, status As Long
    home = XlrelDllFolder()
    library = home & "\" & DLL_NAME
    If LoadLibraryW(StrPtr(library)) = 0 Then
        Err.Raise vbObjectError + 1, "xlrel", "Cannot load " & library & " (Windows error " & Err.LastDllError & ")."
    End If
    ' The DLL keeps one class id for each command, and that of a killed process may stay unusable. So each start
    ' has a number of its own, which Python ignores.
    If starts > 0 Then XLPyDLLActivateAuto result, XlrelCommand() & " " & starts, TO_STOP
    starts = starts + 1
    ' A process inherits the current folder, often a workbook's, and nobody can delete or rename that while it runs.
    previous = String$(LONGEST_PATH, vbNullChar)
    GetCurrentDirectoryW LONGEST_PATH, StrPtr(previous)
    SetCurrentDirectoryW StrPtr(home)
    status = XLPyDLLActivateAuto(result, XlrelCommand() & " " & starts, TO_START)
    SetCurrentDirectoryW StrPtr(previous)
    If status <> 0 Then Err.Raise vbObjectError + 2, "xlrel", CStr(result)
    Set XlrelStartServer = result
End Function
