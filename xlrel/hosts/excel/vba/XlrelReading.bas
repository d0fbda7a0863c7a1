Option Explicit
Option Private Module

' Answers Python's questions about a workbook. It changes nothing, and uses nothing that Excel withholds from a
' worksheet function, as it does CurrentArray and SpecialCells.

' The words are a mark, what is wanted, and a sheet and an address for each area. A failure is answered with a text.
Public Function XlrelAnswer(ByVal book As Object, ByVal words As Variant) As Variant
    Dim answers As New Collection, block As Object, i As Long
    On Error GoTo unreadable
    If words(1) = "outline" Then
        XlrelAnswer = Outline(book)
        Exit Function
    End If
    For i = 2 To UBound(words) Step 2
        Set block = XlrelInUse(book.Worksheets(words(i)).Range(words(i + 1)), True, True)
        If words(1) = "values" Then
            answers.Add block.Value2
        Else
            answers.Add FormulasIn(block)
        End If
    Next i
    XlrelAnswer = XlrelItems(answers)
    Exit Function
unreadable:
    XlrelAnswer = "The workbook cannot be read: " & Err.Description
End Function

Private Function Outline(ByVal book As Object) As Variant
    Dim sheet As Object, table As Object, defined As Object, heading As Object, headings As Collection
    Dim titles As New Collection, definitions As New Collection, tables As New Collection
    For Each sheet In book.Worksheets
        titles.Add sheet.Name
        For Each table In sheet.ListObjects
            Set headings = New Collection
            For Each heading In table.ListColumns
                headings.Add heading.Name
            Next heading
            tables.Add Array(table.Name, XlrelCorners(table.Range), XlrelItems(headings), table.ShowHeaders, table.ShowTotals)
        Next table
    Next sheet
    For Each defined In book.Names
        ' In A1 style, a relative name would be given as seen from the active cell.
        ' A damaged name is left out, so that it troubles only a formula that uses it.
        On Error Resume Next
        definitions.Add Array(defined.Name, defined.RefersToR1C1)
        On Error GoTo 0
    Next defined
    Outline = Array(book.Name, XlrelItems(titles), XlrelItems(definitions), XlrelItems(tables), book.Date1904)
End Function

' For each formula: its cells, its text, and whether it is plain, an array formula or a dynamic one.
Private Function FormulasIn(ByVal block As Object) As Variant
    Dim found As New Collection, texts As Variant, cell As Object, taken() As Boolean, i As Long, j As Long
    Dim isNewer As Boolean, maySpill As Boolean
    RefuseHiddenFormulas block
    isNewer = XlrelHasDynamicArrays(block.Cells(1, 1))
    If isNewer Then maySpill = IsNull(block.HasSpill) Or block.HasSpill
    ReDim taken(1 To block.Rows.Count, 1 To block.Columns.Count)
    If block.Rows.Count = 1 And block.Columns.Count = 1 Then
        ReDim texts(1 To 1, 1 To 1)
        texts(1, 1) = block.Formula
    Else
        texts = block.Formula
    End If
    For i = 1 To UBound(texts, 1)
        For j = 1 To UBound(texts, 2)
            If Not taken(i, j) And (maySpill Or Left$(texts(i, j), 1) = "=") Then
                Set cell = block.Cells(i, j)
                AddFormula found, cell, isNewer, block, taken
            End If
        Next j
    Next i
    FormulasIn = XlrelItems(found)
End Function

Private Sub AddFormula(ByVal found As Collection, ByVal cell As Object, ByVal isNewer As Boolean, ByVal block As Object, ByRef taken() As Boolean)
    Dim extent As Object, common As Object, i As Long, j As Long
    If isNewer Then
        If cell.HasSpill Then
            Set extent = cell.SpillParent.SpillingToRange
        ElseIf cell.HasFormula And Not cell.HasArray Then
            If cell.SavedAsArray Then Set extent = cell
        End If
    End If
    If Not extent Is Nothing Then
        found.Add Array(XlrelCorners(extent), extent.Cells(1, 1).Formula2, "dynamic")
    ElseIf cell.HasArray Then
        Set extent = cell.Worksheet.Range(EndOfArray(EndOfArray(cell, -1, 0), 0, -1), EndOfArray(EndOfArray(cell, 1, 0), 0, 1))
        found.Add Array(XlrelCorners(extent), cell.Formula, "array")
    Else
        If cell.HasFormula Then found.Add Array(XlrelCorners(cell), cell.Formula, "plain")
        Exit Sub
    End If
    Set common = Application.Intersect(extent, block)
    For i = 1 To common.Rows.Count
        For j = 1 To common.Columns.Count
            taken(common.Row - block.Row + i, common.Column - block.Column + j) = True
        Next j
    Next i
End Sub

' Every cell of an array formula gives the same text.
Private Function EndOfArray(ByVal cell As Object, ByVal down As Long, ByVal across As Long) As Object
    Dim sheet As Object, beside As Object, formula As String
    Set sheet = cell.Worksheet
    formula = cell.Formula
    Do While cell.Row + down >= 1 And cell.Row + down <= sheet.Rows.Count And cell.Column + across >= 1 And cell.Column + across <= sheet.Columns.Count
        Set beside = sheet.Cells(cell.Row + down, cell.Column + across)
        If Not beside.HasArray Then Exit Do
        If beside.Formula <> formula Then Exit Do
        Set cell = beside
    Loop
    Set EndOfArray = cell
End Function

' Such a formula would pass for a typed value, and the uncertain inputs would stop there.
Private Sub RefuseHiddenFormulas(ByVal block As Object)
    If Not block.Worksheet.ProtectContents Then Exit Sub
    If IsNull(block.FormulaHidden) Or block.FormulaHidden Then
        Err.Raise vbObjectError + 3, "xlrel", "the protection of " & block.Worksheet.Name & " hides formulas, so unprotect it."
    End If
End Sub

Public Function XlrelHasDynamicArrays(ByVal cell As Object) As Boolean
    On Error GoTo older
    XlrelHasDynamicArrays = Not IsError(cell.HasSpill)
older:
End Function

Public Function XlrelCorners(ByVal area As Object) As Variant
    XlrelCorners = Array(area.Worksheet.Name, area.Row, area.Column, area.Row + area.Rows.Count - 1, area.Column + area.Columns.Count - 1)
End Function

Public Function XlrelItems(ByVal found As Collection) As Variant
    Dim items As Variant, item As Variant, i As Long
    items = Array()
    If found.Count > 0 Then ReDim items(0 To found.Count - 1)
    For Each item In found
        items(i) = item
        i = i + 1
    Next item
    XlrelItems = items
End Function
