@echo off
rem For a double click: runs install.ps1 with the same arguments, and keeps the window open.
setlocal
set status=1
if not exist "%~dp0install.ps1" echo install.ps1 is not beside this file. If this is a .zip file, extract all of it first.
if not exist "%~dp0install.ps1" goto wait
powershell.exe -NoProfile -ExecutionPolicy Bypass -File "%~dp0install.ps1" -OfferPython %*
set status=%errorlevel%
:wait
pause
exit /b %status%
