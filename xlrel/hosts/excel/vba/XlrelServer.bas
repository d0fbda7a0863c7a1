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

Public Function XlrelStartServer() As Object
    Dim library As String, result As Variant
    library = XlrelDllFolder() & "\" & DLL_NAME
    If LoadLibraryW(StrPtr(library)) = 0 Then Err.Raise vbObjectError + 1, "xlrel", "Cannot load " & library
    If XLPyDLLActivateAuto(result, XlrelCommand(), 1) <> 0 Then Err.Raise vbObjectError + 2, "xlrel", CStr(result)
    Set XlrelStartServer = result
End Function
