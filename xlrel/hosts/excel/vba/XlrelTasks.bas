Option Explicit
Option Private Module

' Work for which Python must read the workbook. Python never calls into Excel, which may be calculating: it returns
' a question, and goes on when it is called with the answer.

Private Declare PtrSafe Function FindWindowA Lib "user32" (ByVal className As String, ByVal title As String) As LongPtr

Private Const ENTRIES As String = "xlrel.hosts.excel.entries"
Private Const QUESTION_MARK As String = "xlrel?"

' An argument whose place matters: the Range itself, if it is one.
Public Function XlrelPlace(Optional ByRef given As Variant) As Variant
    If IsMissing(given) Then Exit Function
    If IsObject(given) Then
        Set XlrelPlace = given
    Else
        XlrelPlace = given
    End If
End Function

Public Function XlrelCallWithPlaces(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim origin As Object
    If TypeName(Application.Caller) = "Range" Then Set origin = Application.Caller
    If IsInWizard(origin) Then
        XlrelCallWithPlaces = CVErr(xlErrNA)
    Else
        XlrelOverhear functionName, arguments
        XlrelCallWithPlaces = XlrelWithErrors(XlrelTask("xlrel.hosts.excel.tasks:compute", arguments, origin, Array(functionName)))
    End If
End Function

' The Function Wizard calls the function at each key. Each of these signs alone has other causes too: the toolbar,
' for one, is disabled while a workbook opens.
Private Function IsInWizard(ByVal origin As Object) As Boolean
    On Error GoTo unknown
    If origin Is Nothing Then Exit Function
    If FindWindowA("bosa_sdm_XL9", vbNullString) = 0 Then Exit Function
    If Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    IsInWizard = origin.Cells(1, 1).Address(External:=True) = ActiveCell.Address(External:=True)
unknown:
End Function

' Runs a Python function on the arguments and the details. The first Range among the arguments tells the workbook;
' one of another workbook goes as its values alone. The origin is the calling cells, or Nothing.
Public Function XlrelTask(ByVal task As String, ByVal arguments As Variant, ByVal origin As Object, ByVal details As Variant) As Variant
    Dim book As Object, values As Variant, places As Variant, callerPlaces As Variant, reply As Variant, i As Long
    values = Array()
    places = Array()
    If UBound(arguments) >= 0 Then
        ReDim values(0 To UBound(arguments))
        ReDim places(0 To UBound(arguments))
    End If
    For i = 0 To UBound(arguments)
        If IsObject(arguments(i)) Then
            If book Is Nothing Then Set book = arguments(i).Worksheet.Parent
            places(i) = PlacesIn(book, arguments(i))
        End If
        values(i) = XlrelValue(arguments(i))
    Next i
    If Not book Is Nothing And Not origin Is Nothing Then callerPlaces = PlacesIn(book, origin)
    reply = XlrelSend(ENTRIES, "start", Array(task, values, places, callerPlaces, details))
    Do While IsQuestion(reply)
        reply = XlrelSend(ENTRIES, "answer", Array(XlrelAnswer(book, Split(reply, "?"))))
    Loop
    XlrelTask = reply
End Function

Private Function IsQuestion(ByRef reply As Variant) As Boolean
    If VarType(reply) = vbString Then IsQuestion = Left$(reply, Len(QUESTION_MARK)) = QUESTION_MARK
End Function

Private Function PlacesIn(ByVal book As Object, ByVal given As Object) As Variant
    Dim area As Object, found As New Collection
    If given.Worksheet.Parent.Name <> book.Name Then Exit Function
    For Each area In given.Areas
        found.Add XlrelCorners(area)
    Next area
    PlacesIn = XlrelItems(found)
End Function
