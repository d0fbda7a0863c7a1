Option Explicit
Option Private Module

' What the buttons for a user's own calculation sheet make. Each returns the reason if it makes nothing.

Private Const BUTTONS As String = "xlrel.cli.excel_buttons:"
Private Const INPUT_COLOUR As Long = &HDBF9FF

Public Function XlrelFindInputs(ByVal selected As Object) As String
    Dim steps As Variant, book As Object, sheet As Object, i As Long, first As Long
    steps = XlrelTask(BUTTONS & "find_inputs", Array(selected), Nothing, Array())
    XlrelFindInputs = XlrelReason(steps)
    If Not IsArray(steps) Then Exit Function
    On Error GoTo refused
    Set book = selected.Worksheet.Parent
    Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count))
    first = LBound(steps, 2)
    For i = LBound(steps, 1) To UBound(steps, 1)
        TakeStep steps(i, first), sheet.Range(steps(i, first + 1)), steps(i, first + 2)
    Next i
    Exit Function
refused:
    XlrelFindInputs = "The sheet of inputs cannot be made: " & Err.Description
End Function

Private Sub TakeStep(ByVal kind As String, ByVal target As Object, ByVal content As Variant)
    Select Case kind
        Case "name"
            target.Worksheet.Name = content
        Case "value"
            target.Value2 = content
        Case "formula"
            target.Formula = content
        Case "format"
            target.NumberFormat = content
        Case "list"
            ' Any other entry is allowed too: the list holds the usual names only.
            target.Validation.Add Type:=xlValidateList, Formula1:=content
            target.Validation.ShowError = False
        Case "heading"
            target.Font.Bold = True
        Case "input"
            target.Interior.Color = INPUT_COLOUR
        Case "width"
            target.ColumnWidth = content
    End Select
End Sub

' The report opens as a new workbook, for the user to save.
Public Function XlrelReport(ByVal selected As Object) As String
    Dim path As Variant
    path = XlrelTask(BUTTONS & "write_report", Array(selected), Nothing, Array())
    XlrelReport = XlrelReason(path)
    If XlrelReport <> "" Then Exit Function
    On Error Resume Next
    XlrelRebind Workbooks.Add(path), True
    If Err.Number <> 0 Then XlrelReport = "The report cannot be opened: " & Err.Description
    On Error GoTo 0
    XlrelTask BUTTONS & "discard_report", Array(path), Nothing, Array()
End Function
