Option Explicit
Option Private Module

' An argument as plain values. Passing the Range itself would cost several trips between the processes.

Private Const LAST_DAY As Double = 2958465
Private Const DAYS_FROM_1900_TO_1904 As Long = 1462

Public Function XlrelValue(Optional ByRef given As Variant) As Variant
    Dim block As Object, values As Variant, rowCount As Long, columnCount As Long
    If IsMissing(given) Then Exit Function
    If Not IsObject(given) Then
        XlrelValue = given
    ElseIf given.Areas.Count > 1 Then
        ' Value2 would silently give the first area only.
        XlrelValue = "#VALUE! An argument is several separate ranges, but it must be one."
    Else
        Set block = given
        rowCount = block.Rows.Count
        columnCount = block.Columns.Count
        If rowCount >= 100000 Or columnCount >= 16000 Then Set block = XlrelInUse(block, rowCount >= 100000, columnCount >= 16000)
        ' Value would tell the dates, but it rounds a cell that is formatted as currency to four decimals.
        values = block.Value2
        If IsArray(values) Then
            MarkDates block, values, 0, 0
        ElseIf IsDateFormat(block.NumberFormat) Then
            values = AsDate(values, FirstDay(block))
        End If
        XlrelValue = values
    End If
End Function

' A range without the rows at its end, or the columns at its right, that the sheet does not use.
Public Function XlrelInUse(ByVal block As Object, ByVal cutRows As Boolean, ByVal cutColumns As Boolean) As Object
    Dim used As Object, rowCount As Long, columnCount As Long
    Set used = block.Worksheet.UsedRange
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If cutRows Then rowCount = Within(used.Row + used.Rows.Count - block.Row, rowCount)
    If cutColumns Then columnCount = Within(used.Column + used.Columns.Count - block.Column, columnCount)
    Set XlrelInUse = block.Resize(rowCount, columnCount)
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    Within = IIf(wanted < 1, 1, IIf(wanted > most, most, wanted))
End Function

' The block lies this far down and across in the values. It is halved until each part has one format.
Private Sub MarkDates(ByVal block As Object, ByRef values As Variant, ByVal down As Long, ByVal across As Long)
    Dim code As Variant, rowCount As Long, columnCount As Long, half As Long, dayZero As Long, i As Long, j As Long
    code = block.NumberFormat
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If Not IsNull(code) Then
        If Not IsDateFormat(code) Then Exit Sub
        dayZero = FirstDay(block)
        For i = down + 1 To down + rowCount
            For j = across + 1 To across + columnCount
                values(i, j) = AsDate(values(i, j), dayZero)
            Next j
        Next i
    ElseIf columnCount > 1 Then
        half = columnCount \ 2
        MarkDates Part(block, 1, 1, rowCount, half), values, down, across
        MarkDates Part(block, 1, half + 1, rowCount, columnCount), values, down, across + half
    ElseIf rowCount > 1 Then
        half = rowCount \ 2
        MarkDates Part(block, 1, 1, half, 1), values, down, across
        MarkDates Part(block, half + 1, 1, rowCount, 1), values, down + half, across
    End If
End Sub

' From corner to corner, because Offset steps over merged cells.
Private Function Part(ByVal block As Object, ByVal firstRow As Long, ByVal firstColumn As Long, ByVal lastRow As Long, ByVal lastColumn As Long) As Object
    Set Part = block.Worksheet.Range(block.Cells(firstRow, firstColumn), block.Cells(lastRow, lastColumn))
End Function

Private Function FirstDay(ByVal block As Object) As Long
    If block.Worksheet.Parent.Date1904 Then FirstDay = DAYS_FROM_1900_TO_1904
End Function

' Beyond the calendar, its nearer end.
Private Function AsDate(ByVal content As Variant, ByVal dayZero As Long) As Variant
    AsDate = content
    If VarType(content) <> vbDouble Then Exit Function
    content = IIf(content < 0, 0, content) + dayZero
    AsDate = CDate(IIf(content > LAST_DAY, LAST_DAY, content))
End Function

' Whether the first section has letters for a date or a time, and no places for a number's digits.
Private Function IsDateFormat(ByVal code As String) As Boolean
    Dim i As Long, letter As String, closing As Long, inside As String, kept As String
    If code = "General" Then Exit Function
    code = Replace(LCase$(code), "general", "")
    i = 1
    Do While i <= Len(code)
        letter = Mid$(code, i, 1)
        If letter = ";" Then Exit Do
        If letter = """" Or letter = "[" Then
            closing = InStr(i + 1, code, IIf(letter = "[", "]", """"))
            If closing = 0 Then Exit Do
            ' Elapsed time is [h], [mm] or the like. Other brackets hold a colour, a condition or a locale.
            inside = Mid$(code, i + 1, closing - i - 1)
            If letter = "[" And Not inside Like "*[!hms]*" Then kept = kept & inside
            i = closing
        ElseIf InStr("\_*", letter) > 0 Then
            i = i + 1
        Else
            kept = kept & letter
        End If
        i = i + 1
    Loop
    IsDateFormat = kept Like "*[dmyhs]*" And (kept Like "*s[.,]0*" Or Not kept Like "*[0#?]*")
End Function
