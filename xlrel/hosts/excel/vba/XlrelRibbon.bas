Option Explicit
Option Private Module

' The buttons of the xlrel tab.

Public Sub XlrelOnTemplate(ByVal control As Object)
    OpenCopy control.Tag
End Sub

Public Sub XlrelOnSelfTest(ByVal control As Object)
    XlrelTryAgain
    If OpenCopy("self_test") Then ActiveSheet.UsedRange.Calculate
End Sub

Public Sub XlrelOnExplain(ByVal control As Object)
    If Not ActiveCell Is Nothing Then MsgBox XlrelExplanation(ActiveCell), vbInformation, "xlrel"
End Sub

Public Sub XlrelOnRepair(ByVal control As Object)
    Dim failures As Long
    If ActiveWorkbook Is Nothing Then Exit Sub
    XlrelTryAgain
    failures = XlrelRebind(ActiveWorkbook, True)
    If failures = 0 Then
        MsgBox "The xlrel formulas of this workbook are bound to your add-in.", vbInformation, "xlrel"
    Else
        MsgBox failures & " formulas or links could not be changed. Unprotect the sheets and try again.", vbExclamation, "xlrel"
    End If
End Sub

Public Sub XlrelOnHelp(ByVal control As Object)
    On Error GoTo missing
    ThisWorkbook.FollowHyperlink XlrelSupportFolder() & "\help.html"
    Exit Sub
missing:
    MsgBox "The help page cannot be opened. Close Excel and run install.ps1 again.", vbExclamation, "xlrel"
End Sub

Private Function OpenCopy(ByVal template As String) As Boolean
    On Error GoTo missing
    XlrelRebind Workbooks.Add(XlrelSupportFolder() & "\" & template & ".xlsx"), True
    OpenCopy = True
    Exit Function
missing:
    MsgBox "The template cannot be opened: " & Err.Description & vbLf & "Close Excel and run install.ps1 again.", vbExclamation, "xlrel"
End Function

' Computes the cell once more, and gives the reasons that xlrel had for its errors.
Public Function XlrelExplanation(ByVal cell As Object) As String
    Dim source As Object, found As String
    If Not IsError(cell.Value2) Then
        XlrelExplanation = "The selected cell holds no error."
        Exit Function
    End If
    Set source = cell
    found = XlrelTakeReasons()
    On Error Resume Next
    If cell.HasArray Then Set source = cell.CurrentArray
    ' A cell that a formula spills into has no formula of its own.
    If Not cell.HasFormula Then Set source = cell.SpillParent
    source.Calculate
    On Error GoTo 0
    found = XlrelTakeReasons()
    If found = "" Then found = "xlrel did not make this error here. If it is #NAME?, use Repair links. " & _
        "Otherwise it comes from the formula itself or from a cell that it reads: select that cell."
    XlrelExplanation = found
End Function
