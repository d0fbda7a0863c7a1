Option Explicit
Option Private Module

' What the add-in does unasked. No failure here may stand between the user and the workbook: Diagnose shows them.

Private Const MOST_TRIES As Long = 4
' A workbook stands here once for each try that it has left.
Private unbound As New Collection
Private isDescribed As Boolean
Private describingTries As Long

Public Sub XlrelOpened(ByVal book As Object)
    Dim i As Long
    If IsBound(book) Then Exit Sub
    For i = 2 To MOST_TRIES
        unbound.Add book
    Next i
End Sub

' A workbook that leaves Protected View refuses most calls until it is activated.
' The Function Wizard's help, too, is accepted only while a workbook is showing.
Public Sub XlrelActivated(ByVal book As Object)
    If TakeTry(book) Then
        If IsBound(book) Then
            XlrelNote book.Name & " was bound at a later try."
            Do While TakeTry(book)
            Loop
        End If
    End If
    If Not isDescribed And describingTries < MOST_TRIES Then
        describingTries = describingTries + 1
        isDescribed = Described(book)
    End If
End Sub

Private Function TakeTry(ByVal book As Object) As Boolean
    Dim i As Long
    For i = 1 To unbound.Count
        If unbound(i) Is book Then
            unbound.Remove i
            TakeTry = True
            Exit Function
        End If
    Next i
End Function

Private Function IsBound(ByVal book As Object) As Boolean
    Dim title As String, problems As String
    title = "A workbook"
    On Error GoTo refused
    title = book.Name
    If Not book.IsAddin Then problems = XlrelRebind(book, False)
    If problems <> "" Then XlrelNote title & " is not fully bound to the add-in. " & problems
    IsBound = problems = ""
    Exit Function
refused:
    XlrelNote title & " could not be bound to the add-in: " & Err.Description
End Function

Private Function Described(ByVal book As Object) As Boolean
    Dim failure As String, hadEvents As Boolean, wasUpdating As Boolean
    On Error Resume Next
    failure = DescribingFailure()
    If failure <> "" Then
        ' Some versions refuse to change a macro of a hidden workbook, which an add-in is.
        hadEvents = Application.EnableEvents
        wasUpdating = Application.ScreenUpdating
        Application.EnableEvents = False
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        failure = DescribingFailure()
        ThisWorkbook.IsAddin = True
        book.Activate
        Application.ScreenUpdating = wasUpdating
        Application.EnableEvents = hadEvents
    End If
    ThisWorkbook.Saved = True
    If failure <> "" Then XlrelNote "The Function Wizard did not take the help: " & failure
    Described = failure = ""
End Function

Private Function DescribingFailure() As String
    On Error GoTo refused
    XlrelDescribeFunctions
    Exit Function
refused:
    DescribingFailure = Err.Description & " (error " & Err.Number & ")"
End Function
