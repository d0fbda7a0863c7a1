Option Explicit
Option Private Module

' Carries a call to Python and its result back.

Private server As Object
Private startFailure As String

Public Function XlrelCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    XlrelOverhear functionName, arguments
    XlrelCall = XlrelWithErrors(XlrelSend("xlrel.udfs", functionName, arguments))
End Function

' What a Python function returns. A failure comes as Python's own errors do.
Public Function XlrelSend(ByVal moduleName As String, ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim result As Variant, failure As String
    failure = TryCall(moduleName, functionName, arguments, result)
    ' The process may have been ended since the last call: a second try starts a new one.
    If failure <> "" And startFailure = "" Then failure = TryCall(moduleName, functionName, arguments, result)
    If failure = "" Then
        XlrelSend = result
    Else
        If startFailure = "" Then GiveUp failure
        XlrelSend = "#VALUE! " & startFailure
    End If
End Function

Private Function TryCall(ByVal moduleName As String, ByVal functionName As String, ByRef arguments As Variant, ByRef result As Variant) As String
    TryCall = startFailure
    If startFailure <> "" Then Exit Function
    On Error GoTo cannotStart
    If server Is Nothing Then Set server = XlrelStartServer()
    On Error GoTo cannotCall
    result = server.CallUDF(moduleName, functionName, arguments)
    Exit Function
cannotStart:
    GiveUp Err.Description
    TryCall = startFailure
    Exit Function
cannotCall:
    TryCall = "Python did not answer: " & Err.Description
    XlrelNote TryCall
    Set server = Nothing
End Function

Private Sub GiveUp(ByVal cause As String)
    XlrelNote "Python cannot be run: " & cause
    startFailure = "xlrel cannot run Python, so its cells show #VALUE!." & vbLf & vbLf & Left$(cause, 700) & vbLf & vbLf & _
        "Choose Diagnose on the xlrel tab: it tries once more, and says what to do."
    MsgBox startFailure, vbExclamation, "xlrel"
End Sub

' True if Python answers.
Public Function XlrelTryAgain() As Boolean
    Dim hadFailed As Boolean
    hadFailed = startFailure <> ""
    startFailure = ""
    XlrelSend "xlrel.udfs", "REL_VERSION", Array()
    XlrelTryAgain = startFailure = ""
    ' Excel takes the #VALUE! in the cells for their results, and would not ask again.
    If hadFailed And startFailure = "" And Workbooks.Count > 0 Then Application.CalculateFull
End Function

Public Function XlrelWithErrors(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        result = AsCell(result)
    ElseIf IsOneRow(result) Then
        For i = LBound(result) To UBound(result)
            If VarType(result(i)) = vbString Then result(i) = AsCell(result(i))
        Next i
    Else
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                If VarType(result(i, j)) = vbString Then result(i, j) = AsCell(result(i, j))
            Next j
        Next i
    End If
    XlrelWithErrors = result
End Function

Private Function IsOneRow(ByRef values As Variant) As Boolean
    On Error GoTo noSecondDimension
    IsOneRow = UBound(values, 2) < 0
    Exit Function
noSecondDimension:
    IsOneRow = True
End Function

Private Function AsCell(ByVal sent As Variant) As Variant
    AsCell = sent
    If ErrorNumber(sent) <> 0 Then AsCell = CVErr(ErrorNumber(sent))
End Function

' Python sends an error as its code, a space and its reason.
Private Function ErrorNumber(ByRef sent As Variant) As Long
    If VarType(sent) <> vbString Then Exit Function
    If InStr(sent, " ") > 0 Then ErrorNumber = XlrelErrorNumber(Left$(sent, InStr(sent, " ") - 1))
End Function

' The reason, if what Python sent is an error.
Public Function XlrelReason(ByRef sent As Variant) As String
    If ErrorNumber(sent) <> 0 Then XlrelReason = Mid$(sent, InStr(sent, " ") + 1)
End Function
