Option Explicit
Option Private Module

' Binds a workbook's xlrel formulas to this add-in, and touches no other formula or link.

' Returns how many formulas could not be bound, as on a protected sheet.
Public Function XlrelRebind(ByVal book As Object, ByVal evenIfLinked As Boolean) As Long
    Dim sheet As Object, wasSaved As Boolean, failures As Long, pending As New Collection
    wasSaved = book.Saved
    If Not Relink(book, failures) Or evenIfLinked Then
        For Each sheet In book.Worksheets
            CollectCalls sheet, pending
        Next sheet
        If pending.Count > 0 Then failures = failures + EnterAgain(pending)
    End If
    book.Saved = wasSaved
    XlrelRebind = failures
End Function

' Points links to a colleague's xlrel.xlam at this one. True if the workbook has any link to the add-in.
Private Function Relink(ByVal book As Object, ByRef failures As Long) As Boolean
    Dim sources As Variant, source As Variant
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        If LCase$(Right$("\" & Replace(source, "/", "\"), 11)) = "\xlrel.xlam" Then
            Relink = True
            If LCase$(source) <> LCase$(ThisWorkbook.FullName) Then
                On Error Resume Next
                book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                If Err.Number <> 0 Then failures = failures + 1
                On Error GoTo 0
            End If
        End If
    Next source
End Function

Private Sub CollectCalls(ByVal sheet As Object, ByVal pending As Collection)
    Dim found As Object, area As Object, formulas As Variant, i As Long, j As Long
    On Error Resume Next
    Set found = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If found Is Nothing And sheet.ProtectContents Then Set found = sheet.UsedRange
    If found Is Nothing Then Exit Sub
    For Each area In found.Areas
        formulas = area.Formula
        If IsArray(formulas) Then
            For i = 1 To UBound(formulas, 1)
                For j = 1 To UBound(formulas, 2)
                    If XlrelIsCalledBy(formulas(i, j)) Then pending.Add area.Cells(i, j)
                Next j
            Next i
        ElseIf XlrelIsCalledBy(formulas) Then
            pending.Add area
        End If
    Next area
End Sub

Public Function XlrelIsCalledBy(ByVal formula As String) As Boolean
    Dim pieces As Variant, i As Long, bracket As Long, first As Long, code As String
    If Left$(formula, 1) <> "=" Or InStr(formula, "_") = 0 Then Exit Function
    pieces = Split(UCase$(formula), """")
    ' Every second piece is inside quotation marks.
    For i = 0 To UBound(pieces) Step 2
        code = " " & pieces(i)
        bracket = InStr(code, "(")
        Do While bracket > 0
            first = bracket
            Do While Mid$(code, first - 1, 1) Like "[A-Z0-9_.!]"
                first = first - 1
            Loop
            If InStr(XlrelNames(), " " & Mid$(code, first, bracket - first) & " ") > 0 And first < bracket Then
                XlrelIsCalledBy = True
                Exit Function
            End If
            bracket = InStr(bracket + 1, code, "(")
        Loop
    Next i
End Function

' Excel binds a function's name only when the formula is entered.
Private Function EnterAgain(ByVal pending As Collection) As Long
    Dim cell As Object, mode As Long, hadEvents As Boolean, failures As Long
    mode = Application.Calculation
    hadEvents = Application.EnableEvents
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    For Each cell In pending
        If Not Entered(cell) Then failures = failures + 1
    Next cell
    Application.EnableEvents = hadEvents
    Application.Calculation = mode
    EnterAgain = failures
End Function

Private Function Entered(ByVal cell As Object) As Boolean
    On Error GoTo refused
    ' In a cell formatted as text, entering the formula would turn it into text.
    If cell.NumberFormat = "@" Or Not cell.HasFormula Then Exit Function
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
    Entered = True
refused:
End Function

' In an Excel with dynamic arrays, setting Formula would stop a formula from spilling.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error GoTo older
    HasFormula2 = Len(cell.Formula2) > 0
older:
End Function
