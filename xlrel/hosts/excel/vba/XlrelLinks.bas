Option Explicit
Option Private Module

' Binds a workbook's xlrel formulas to this add-in, and touches no other formula or link.

Private Const MOST_LISTED As Long = 5
Private problems As String
Private problemCount As Long

' Returns what could not be bound and why, a line for each. Unless it is to be thorough, it reads the formulas only of
' a workbook with no link to the add-in, and only on the sheets where Excel's own search finds one of xlrel's names.
Public Function XlrelRebind(ByVal book As Object, ByVal thorough As Boolean) As String
    Dim sheet As Object, wasSaved As Boolean, pending As New Collection
    problems = ""
    problemCount = 0
    wasSaved = book.Saved
    If Not Relink(book) Or thorough Then
        EnterNamesAgain book
        For Each sheet In book.Worksheets
            If thorough Then
                CollectCalls sheet, pending
            ElseIf MayCall(sheet) Then
                CollectCalls sheet, pending
            End If
        Next sheet
        If pending.Count > 0 Then EnterAgain pending
    End If
    If book.Saved <> wasSaved Then book.Saved = wasSaved
    If problemCount > MOST_LISTED Then problems = problems & "And " & (problemCount - MOST_LISTED) & " more."
    XlrelRebind = problems
End Function

Private Sub AddProblem(ByVal problem As String)
    problemCount = problemCount + 1
    If problemCount <= MOST_LISTED Then problems = problems & problem & vbLf
End Sub

' Points links to a colleague's xlrel.xlam at this one. True if the workbook has any link to the add-in.
Private Function Relink(ByVal book As Object) As Boolean
    Dim sources As Variant, source As Variant
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        If LCase$(Right$("\" & Replace(source, "/", "\"), 11)) = "\xlrel.xlam" Then
            Relink = True
            If LCase$(source) <> LCase$(ThisWorkbook.FullName) Then
                On Error Resume Next
                book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                If Err.Number <> 0 Then AddProblem "The link to " & source & " cannot be changed: " & Err.Description & _
                    " If a sheet is protected, unprotect it."
                On Error GoTo 0
            End If
        End If
    Next source
End Function

Private Sub EnterNamesAgain(ByVal book As Object)
    Dim defined As Object, definition As String
    For Each defined In book.Names
        On Error Resume Next
        definition = ""
        definition = defined.RefersTo
        Err.Clear
        If XlrelIsCalledBy(definition) Then defined.RefersTo = definition
        If Err.Number <> 0 Then AddProblem "The name " & defined.Name & " cannot be entered again: " & Err.Description
        On Error GoTo 0
    Next defined
End Sub

Private Function MayCall(ByVal sheet As Object) As Boolean
    Dim prefix As Variant
    ' The search passes over rows that a filter hides.
    MayCall = sheet.FilterMode
    For Each prefix In Split(XlrelPrefixes())
        If Not MayCall Then MayCall = Holds(sheet, prefix & "*(")
    Next prefix
    ' Excel's Find dialog would offer what was last sought.
    Holds sheet, ""
End Function

Private Function Holds(ByVal sheet As Object, ByVal sought As String) As Boolean
    Holds = Not sheet.Cells.Find(What:=sought, LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=False, SearchFormat:=False) Is Nothing
End Function

Private Sub CollectCalls(ByVal sheet As Object, ByVal pending As Collection)
    Dim found As Object, area As Object, formulas As Variant, i As Long, j As Long
    Set found = sheet.UsedRange
    ' This fails if there are none, and on a protected sheet.
    On Error Resume Next
    Set found = found.SpecialCells(xlCellTypeFormulas)
    On Error GoTo unreadable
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
    Exit Sub
unreadable:
    AddProblem "The formulas of " & sheet.Name & " cannot be read: " & Err.Description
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
Private Sub EnterAgain(ByVal pending As Collection)
    Dim cell As Object, mode As Long, hadEvents As Boolean, refusal As String
    mode = Application.Calculation
    hadEvents = Application.EnableEvents
    Application.Calculation = xlCalculationManual
    ' Left in manual calculation, every workbook would show stale numbers.
    On Error GoTo restore
    Application.EnableEvents = False
    For Each cell In pending
        refusal = RefusalToEnter(cell)
        Err.Clear
        If refusal <> "" Then AddProblem cell.Worksheet.Name & "!" & cell.Address(False, False) & refusal
    Next cell
restore:
    If Err.Number <> 0 Then AddProblem "The formulas cannot be entered again: " & Err.Description
    Application.EnableEvents = hadEvents
    Application.Calculation = mode
End Sub

' Enters the formula again. If that fails, the rest of a sentence that starts with the cell.
Private Function RefusalToEnter(ByVal cell As Object) As String
    Dim cause As String
    On Error GoTo refused
    If Not cell.HasFormula Then Exit Function
    If cell.NumberFormat = "@" Then
        RefusalToEnter = " is formatted as text, so its formula would become text: format it as General."
    ElseIf cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf XlrelHasDynamicArrays(cell) Then
        ' Setting Formula would stop a formula from spilling.
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
    Exit Function
refused:
    cause = Err.Description
    If cell.Worksheet.ProtectContents Then
        RefusalToEnter = " is on a protected sheet: unprotect it."
    ElseIf cell.HasArray And (Len(cell.Formula) > 255 Or Len(cell.FormulaR1C1) > 255) Then
        RefusalToEnter = " holds an array formula that is too long for a macro to enter: select it, press F2 and then Ctrl+Shift+Enter."
    Else
        RefusalToEnter = " cannot be entered again: " & cause
    End If
End Function
