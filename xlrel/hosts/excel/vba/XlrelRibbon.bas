Option Explicit
Option Private Module

' The buttons of the xlrel tab.

Public Sub XlrelOnTemplate(ByVal control As Object)
    OpenCopy control.Tag
End Sub

Public Sub XlrelOnFindInputs(ByVal control As Object)
    If HasCells() Then Complain XlrelFindInputs(Selection)
End Sub

Public Sub XlrelOnReport(ByVal control As Object)
    If HasCells() Then Complain XlrelReport(Selection)
End Sub

Public Sub XlrelOnExplain(ByVal control As Object)
    If HasCells() Then MsgBox XlrelExplanation(ActiveCell), vbInformation, "xlrel"
End Sub

Public Sub XlrelOnRepair(ByVal control As Object)
    Dim problems As String
    If ActiveWorkbook Is Nothing Then Exit Sub
    On Error GoTo refused
    XlrelTryAgain
    problems = XlrelRebind(ActiveWorkbook, True)
    If problems = "" Then
        MsgBox "The xlrel formulas of this workbook are bound to your add-in.", vbInformation, "xlrel"
    Else
        Complain "Some formulas are not bound to your add-in." & vbLf & vbLf & problems
    End If
    Exit Sub
refused:
    Complain "The workbook cannot be changed: " & Err.Description
End Sub

Public Sub XlrelOnSelfTest(ByVal control As Object)
    If Not XlrelTryAgain() Then Exit Sub
    If OpenCopy("self_test") Then ActiveSheet.UsedRange.Calculate
End Sub

Public Sub XlrelOnDiagnose(ByVal control As Object)
    XlrelShowDiagnosis
End Sub

Public Sub XlrelOnHelp(ByVal control As Object)
    On Error GoTo missing
    ThisWorkbook.FollowHyperlink XlrelSupportFolder() & "\help.html"
    Exit Sub
missing:
    Complain "The help page cannot be opened. Close Excel and run install.cmd again."
End Sub

Private Function OpenCopy(ByVal template As String) As Boolean
    On Error GoTo missing
    Complain XlrelRebind(Workbooks.Add(XlrelSupportFolder() & "\" & template & ".xlsx"), True)
    OpenCopy = True
    Exit Function
missing:
    Complain "The template cannot be opened: " & Err.Description & vbLf & "Close Excel and run install.cmd again."
End Function

Private Function HasCells() As Boolean
    HasCells = TypeName(Selection) = "Range"
    If Not HasCells Then Complain "Select a cell first."
End Function

Private Sub Complain(ByVal problem As String)
    If problem <> "" Then MsgBox problem, vbExclamation, "xlrel"
End Sub
