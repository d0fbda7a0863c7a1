Option Explicit
Option Private Module

' Carries a call to Python and its result back.

Private Const MOST_REASONS As Long = 6
Private server As Object
Private startFailure As String
Private reasons As String
Private reasonCount As Long

Public Function XlrelCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim result As Variant, failure As String
    failure = TryCall(functionName, arguments, result)
    ' The process may have been ended since the last call: a second try starts a new one.
    If failure <> "" And startFailure = "" Then failure = TryCall(functionName, arguments, result)
    If failure = "" Then
        XlrelCall = WithErrors(result)
    Else
        XlrelCall = AsCell("#VALUE! " & failure)
        If startFailure = "" Then GiveUp failure
    End If
End Function

Private Function TryCall(ByVal functionName As String, ByRef arguments As Variant, ByRef result As Variant) As String
    TryCall = startFailure
    If startFailure <> "" Then Exit Function
    On Error GoTo cannotStart
    If server Is Nothing Then Set server = XlrelStartServer()
    On Error GoTo cannotCall
    result = server.CallUDF("xlrel.udfs", functionName, arguments)
    Exit Function
cannotStart:
    GiveUp Err.Description
    TryCall = startFailure
    Exit Function
cannotCall:
    TryCall = "Python did not answer: " & Err.Description
    Set server = Nothing
End Function

Private Sub GiveUp(ByVal cause As String)
    startFailure = "xlrel cannot run Python, so its cells show #VALUE!." & vbLf & vbLf & cause & vbLf & vbLf & _
        "Run ""xlrel doctor"", or close Excel and run install.ps1 again. Self-test on the xlrel tab tries once more."
    MsgBox startFailure, vbExclamation, "xlrel"
End Sub

Public Sub XlrelTryAgain()
    startFailure = ""
End Sub

' An argument as plain values. Passing the Range itself would cost several trips between the processes.
Public Function XlrelValue(Optional ByRef given As Variant) As Variant
    Dim used As Object, height As Long, width As Long
    If IsMissing(given) Then Exit Function
    If Not IsObject(given) Then
        XlrelValue = given
    ElseIf given.Areas.Count > 1 Then
        ' Value2 would silently give the first area only.
        XlrelValue = AsCell("#VALUE! An argument is several separate ranges, but it must be one.")
    Else
        height = given.Rows.Count
        width = given.Columns.Count
        If height < 100000 And width < 16000 Then
            XlrelValue = given.Value2
        Else
            Set used = given.Worksheet.UsedRange
            If height >= 100000 Then height = Within(used.Row + used.Rows.Count - given.Row, height)
            If width >= 16000 Then width = Within(used.Column + used.Columns.Count - given.Column, width)
            XlrelValue = given.Resize(height, width).Value2
        End If
    End If
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    Within = IIf(wanted < 1, 1, IIf(wanted > most, most, wanted))
End Function

Private Function WithErrors(ByRef result As Variant) As Variant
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
    WithErrors = result
End Function

Private Function IsOneRow(ByRef values As Variant) As Boolean
    On Error GoTo noSecondDimension
    IsOneRow = UBound(values, 2) < 0
    Exit Function
noSecondDimension:
    IsOneRow = True
End Function

' Python sends an error as its code, a space and its reason.
Private Function AsCell(ByVal sent As Variant) As Variant
    Dim gap As Long, number As Long, reason As String
    AsCell = sent
    If VarType(sent) <> vbString Then Exit Function
    gap = InStr(sent, " ")
    If gap > 0 Then number = XlrelErrorNumber(Left$(sent, gap - 1))
    If number = 0 Then Exit Function
    AsCell = CVErr(number)
    reason = Mid$(sent, gap + 1)
    If reason <> "" And reasonCount < MOST_REASONS And InStr(reasons, reason) = 0 Then
        reasons = reasons & reason & vbLf & vbLf
        reasonCount = reasonCount + 1
    End If
End Function

' The reasons for the errors since this was last asked.
Public Function XlrelTakeReasons() As String
    XlrelTakeReasons = reasons
    reasons = ""
    reasonCount = 0
End Function
