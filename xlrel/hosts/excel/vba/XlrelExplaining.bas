Option Explicit
Option Private Module

' Why a cell holds an error, or what to beware of in its result.

' The calls that Excel makes while it computes the cell once more. Nothing at other times.
Private heard As Collection

Public Sub XlrelOverhear(ByVal functionName As String, ByRef arguments As Variant)
    If Not heard Is Nothing Then heard.Add Array(functionName, arguments)
End Sub

Public Function XlrelExplanation(ByVal cell As Object) As String
    Dim source As Object, made As Variant, details As Variant, said As Variant, found As String, isFailing As Boolean
    isFailing = IsError(cell.Value2)
    Set source = FormulaCells(cell)
    For Each made In CallsOf(source, isFailing)
        details = Array(made(0), isFailing, source.Rows.Count, source.Columns.Count, cell.Row - source.Row, cell.Column - source.Column)
        said = XlrelTask("xlrel.hosts.excel.tasks:explain", made(1), source, details)
        If XlrelReason(said) <> "" Then said = XlrelReason(said)
        If said <> "" And InStr(found, said) = 0 Then found = found & IIf(found = "", "", vbLf & vbLf) & said
    Next made
    If found <> "" Then
        XlrelExplanation = found
    ElseIf isFailing Then
        XlrelExplanation = "xlrel did not make this error here. If it is #NAME?, use Repair links. " & _
            "Otherwise it comes from the formula itself or from a cell that it reads: select that cell."
    Else
        XlrelExplanation = "The selected cell holds no error, and xlrel has no warning about it."
    End If
End Function

' All the cells that the cell's formula fills.
Private Function FormulaCells(ByVal cell As Object) As Object
    Set FormulaCells = cell
    If XlrelHasDynamicArrays(cell) Then
        If cell.HasSpill Then
            Set FormulaCells = cell.SpillParent.SpillingToRange
            Exit Function
        End If
    End If
    If cell.HasArray Then Set FormulaCells = cell.CurrentArray
End Function

Private Function CallsOf(ByVal source As Object, ByVal isFailing As Boolean) As Collection
    Set heard = New Collection
    On Error GoTo done
    ' A sound cell of somebody else's is left alone: it may hold RAND.
    If isFailing Or XlrelIsCalledBy(source.Cells(1, 1).Formula) Then source.Calculate
done:
    Set CallsOf = heard
    Set heard = Nothing
End Function
