<#
.SYNOPSIS
Installs xlrel's Excel add-in for the current user. No administrator rights are needed.

.DESCRIPTION
Finds a Python and hands over to xlrel\hosts\excel\bootstrap.py, which makes a private environment, installs xlrel in it
and puts the add-in where Excel loads it. Run it again to upgrade. The working installation stays until the new one is
complete.

.PARAMETER Wheels
A folder of wheels to install from, with no network. Make one with: py -m pip wheel . -w wheels

.PARAMETER Python
The python.exe to use, if the one that is found is not the right one.

.PARAMETER Destination
The folder for the environment. Give the same one to upgrade or uninstall.

.PARAMETER OfferPython
If there is no Python, ask whether to get one through winget. Without this the script never asks anything.

.EXAMPLE
powershell -ExecutionPolicy Bypass -File install.ps1
#>
param(
    [switch]$Uninstall,
    [string]$Wheels,
    [string]$Python,
    [string]$Destination = (Join-Path $env:LOCALAPPDATA 'xlrel'),
    [switch]$OfferPython
)

# Windows PowerShell can take a mere warning on the error stream for a failure, so exit codes decide.
$ErrorActionPreference = 'Continue'
$Bootstrap = Join-Path $PSScriptRoot 'xlrel\hosts\excel\bootstrap.py'
$Winget = 'install --exact --id Python.Python.3.13 --source winget --scope user --architecture x64'

# The dot keeps a last backslash from escaping the quotation mark that PowerShell puts after it.
function Get-FullPath([string]$Folder) {
    return $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Folder).TrimEnd('\') + '\.'
}

# A program, and its first arguments.
function Find-Python {
    if ($Python) { return @{ Program = $Python; First = @() } }
    $candidates = @('-3.13', '-3.12', '-3.11', '-3') | ForEach-Object { @{ Program = 'py'; First = @($_) } }
    $programs = @('python', (Join-Path $env:LOCALAPPDATA 'Programs\Python\Python313\python.exe'))
    $programs += @(Get-Content -LiteralPath (Join-Path $Destination 'python.txt') -Encoding UTF8 -ErrorAction Ignore)
    $candidates += @($programs | Where-Object { $_ } | ForEach-Object { @{ Program = "$_"; First = @() } })
    foreach ($candidate in $candidates) {
        if (-not (Get-Command $candidate.Program -ErrorAction Ignore)) { continue }
        $global:LASTEXITCODE = 1
        $words = $candidate.First + @('-I', $Bootstrap, '--check')
        try { & $candidate.Program @words 2>&1 | Out-Null } catch { continue }
        if ($LASTEXITCODE -eq 0) { return $candidate }
    }
}

if (-not (Test-Path -LiteralPath $Bootstrap)) {
    Write-Host "$Bootstrap is missing. Run this script in a whole copy of xlrel's folder." -ForegroundColor Red
    exit 1
}
$found = Find-Python
if (-not $found -and $Uninstall) {
    # With its Python gone, xlrel cannot remove itself.
    $markers = @(Get-ChildItem -LiteralPath $Destination -Directory -Filter 'env-*' -ErrorAction Ignore |
        Get-ChildItem -Filter 'made-by-xlrel-installer')
    if (-not $markers) { Write-Host "xlrel is not installed in $Destination." -ForegroundColor Red; exit 1 }
    $paths = @("$env:APPDATA\Microsoft\Excel\XLSTART\xlrel.xlam", "$Destination\xlrel.cmd", "$Destination\python.txt")
    foreach ($path in $paths + @($markers.DirectoryName)) {
        if (Test-Path -LiteralPath $path) { Remove-Item -LiteralPath $path -Recurse -Force -ErrorAction Stop }
    }
    Write-Host 'xlrel is removed.'
    exit 0
}
if (-not $found -and $OfferPython -and (Get-Command winget -ErrorAction Ignore)) {
    if ((Read-Host 'xlrel needs Python. Install Python 3.13 for this user with winget? [y/N]') -like 'y*') {
        $words = $Winget.Split(' ')
        & winget @words
        $found = Find-Python
    }
}
if (-not $found) {
    Write-Host 'No x64 Python 3.11 or later was found (the one from the Microsoft Store does not work).' -ForegroundColor Red
    Write-Host "Run `"winget $Winget`", or get the 64-bit installer from python.org. Then run this again."
    exit 1
}

$words = $found.First + @('-I', $Bootstrap, '--destination', (Get-FullPath $Destination))
if ($Wheels) { $words += @('--wheels', (Get-FullPath $Wheels)) }
if ($Uninstall) { $words += '--uninstall' }
$global:LASTEXITCODE = 1
& $found.Program @words
if ($LASTEXITCODE -ne 0) { exit 1 }
exit 0
