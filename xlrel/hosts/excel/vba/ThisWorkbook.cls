Option Explicit

Private WithEvents host As Application
Private isDescribed As Boolean

Private Sub Workbook_Open()
    Dim book As Object
    Set host = Application
    For Each book In Application.Workbooks
        host_WorkbookOpen book
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    ' Whatever goes wrong here must not stand between the user and the workbook; Repair links reports it.
    On Error Resume Next
    If Not Wb.IsAddin Then XlrelRebind Wb, False
End Sub

' Excel accepts the Function Wizard's help only while a workbook is showing.
Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If isDescribed Then Exit Sub
    On Error GoTo later
    XlrelDescribeFunctions
    isDescribed = True
later:
    ThisWorkbook.Saved = True
End Sub
