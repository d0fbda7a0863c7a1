Option Explicit
Option Private Module

' Keeps what went wrong in this Excel session, and shows it with the doctor's findings.

Private Const MOST_NOTES As Long = 50
Private notes As New Collection

Public Sub XlrelNote(ByVal note As String)
    If notes.Count = MOST_NOTES Then notes.Remove 1
    notes.Add Format$(Now, "hh:nn:ss") & "  " & note
End Sub

' In a new workbook, which the user can send to IT. A message box would cut it short.
Public Sub XlrelShowDiagnosis()
    Dim found As String, note As Variant, sheet As Object, row As Long
    found = "Excel " & Application.Version & ", build " & Application.Build & vbLf & "Python's command: " & XlrelCommand() & vbLf & vbLf
    If XlrelTryAgain() Then
        found = found & "Python answers." & vbLf & XlrelTask("xlrel.hosts.excel.tasks:diagnose", Array(), Nothing, Array(XlrelSupportFolder()))
    Else
        found = found & "Python does not answer. Close Excel and run install.cmd again." & vbLf & _
            "If that does not help, run this in a Command Prompt, and show IT what it prints:" & vbLf & XlrelDoctorCommand()
    End If
    found = found & vbLf & vbLf & "Failures since Excel started:" & IIf(notes.Count = 0, " none.", "")
    For Each note In notes
        found = found & vbLf & note
    Next note
    Set sheet = Workbooks.Add(xlWBATWorksheet).Worksheets(1)
    sheet.Columns(1).ColumnWidth = 140
    sheet.Columns(1).WrapText = True
    For Each note In Split(Replace(found, vbCr, ""), vbLf)
        row = row + 1
        If note <> "" Then sheet.Cells(row, 1).Value = "'" & note
    Next note
    sheet.Parent.Saved = True
End Sub
