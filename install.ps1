<#
.SYNOPSIS
Installs xlrel's Excel add-in for the current user. No administrator rights are needed.

.DESCRIPTION
Makes a private Python environment, installs xlrel in it and puts the add-in where Excel loads it.
Run it again to upgrade. The working installation stays until the new one is complete.

.PARAMETER Wheels
A folder of wheels to install from, with no network. Make one with: py -m pip wheel . -w wheels

.PARAMETER Python
The python.exe to use, if the one that is found is not the right one.

.PARAMETER Destination
The folder for the environment. Give the same one to upgrade or uninstall.

.EXAMPLE
powershell -ExecutionPolicy Bypass -File install.ps1
#>
param(
    [switch]$Uninstall,
    [string]$Wheels,
    [string]$Python,
    [string]$Destination = (Join-Path $env:LOCALAPPDATA 'xlrel')
)

$ErrorActionPreference = 'Stop'
$Marker = 'made-by-xlrel-installer'

function Invoke-Step {
    param([string]$What, [string]$Program, [string[]]$Arguments)
    Write-Host "$What..."
    # Windows PowerShell can take a mere warning on the error stream for a failure, so the exit code decides.
    $ErrorActionPreference = 'Continue'
    $global:LASTEXITCODE = 1
    & $Program @Arguments
    if ($LASTEXITCODE -ne 0) { throw "$What failed (exit code $LASTEXITCODE). The lines above say why." }
}

function Test-Python {
    param([string]$Program, [string[]]$Arguments)
    $ErrorActionPreference = 'Continue'
    if (-not (Get-Command $Program -ErrorAction SilentlyContinue)) { return $false }
    # Python from the Microsoft Store writes to a private copy of AppData, where Excel would never look.
    $probe = "import sys; sys.exit(not (sys.version_info >= (3, 11) and sys.maxsize > 2**32 and 'WindowsApps' not in sys.base_prefix))"
    $global:LASTEXITCODE = 1
    & $Program @Arguments -I -c $probe 2>&1 | Out-Null
    return ($LASTEXITCODE -eq 0)
}

function Find-Python {
    $candidates = @('py -3.13', 'py -3.12', 'py -3.11', 'py -3', 'python')
    if ($Python) {
        if (Test-Python $Python @()) { return @{ Program = $Python; Arguments = @() } }
        $candidates = @()
    }
    foreach ($candidate in $candidates) {
        $words = $candidate.Split(' ')
        $rest = @($words | Select-Object -Skip 1)
        if (Test-Python $words[0] $rest) { return @{ Program = $words[0]; Arguments = $rest } }
    }
    throw ('No 64-bit Python 3.11 or later was found (the one from the Microsoft Store does not work). ' +
        'Run "winget install --scope user Python.Python.3.13", or get the Windows installer from python.org. ' +
        'Then open a new window and run this script again.')
}

function Get-OwnEnvironments {
    if (-not (Test-Path -LiteralPath $Destination)) { return }
    Get-ChildItem -LiteralPath $Destination -Directory -Filter 'env-*' |
        Where-Object { Test-Path -LiteralPath (Join-Path $_.FullName $Marker) } |
        Sort-Object Name
}

function Remove-Environment {
    param([string]$Folder)
    try { Remove-Item -LiteralPath $Folder -Recurse -Force }
    catch { Write-Warning "$Folder is in use and was left. You can delete it later." }
}

function Install-Xlrel {
    $base = Find-Python
    $source = @($PSScriptRoot)
    if ($Wheels) { $source = @('--no-index', '--find-links', (Convert-Path -LiteralPath $Wheels).TrimEnd('\'), 'xlrel') }
    $old = @(Get-OwnEnvironments)
    $name = 'env-' + (Get-Date -Format 'yyyyMMdd-HHmmss')
    $folder = Join-Path $Destination $name
    $own = Join-Path $folder 'Scripts\python.exe'
    [void][IO.Directory]::CreateDirectory($folder)
    $installed = $false
    try {
        Set-Content -LiteralPath (Join-Path $folder $Marker) -Value ''
        Invoke-Step 'Making the environment' $base.Program ($base.Arguments + @('-I', '-m', 'venv', $folder))
        Invoke-Step 'Installing xlrel' $own (@('-I', '-m', 'pip', 'install', '--disable-pip-version-check') + $source)
        Invoke-Step 'Installing the add-in' $own @('-I', '-m', 'xlrel', 'addin', 'install')
        $installed = $true
    }
    finally {
        if (-not $installed) { Remove-Environment $folder }
    }
    $line = '@"%~dp0' + $name + '\Scripts\python.exe" -I -m xlrel %*'
    Set-Content -LiteralPath $Launcher -Value $line -Encoding Ascii
    foreach ($environment in $old) { Remove-Environment $environment.FullName }
    Write-Host "The command line is $Launcher, as in: xlrel.cmd doctor"
}

function Uninstall-Xlrel {
    $environments = @(Get-OwnEnvironments)
    if ($environments.Count -eq 0) { throw "xlrel is not installed in $Destination." }
    $own = Join-Path $environments[-1].FullName 'Scripts\python.exe'
    if (Test-Python $own @()) {
        Invoke-Step 'Removing the add-in' $own @('-I', '-m', 'xlrel', 'addin', 'uninstall')
    }
    else {
        # The Python that the environment was made from is gone, so xlrel cannot remove its own add-in.
        $addin = Join-Path $env:APPDATA 'Microsoft\Excel\XLSTART\xlrel.xlam'
        if (Test-Path -LiteralPath $addin) { Remove-Item -LiteralPath $addin }
    }
    foreach ($environment in $environments) { Remove-Environment $environment.FullName }
    if (Test-Path -LiteralPath $Launcher) { Remove-Item -LiteralPath $Launcher }
    if (-not (Get-ChildItem -LiteralPath $Destination -Force)) { Remove-Item -LiteralPath $Destination }
    Write-Host 'xlrel is removed.'
}

try {
    $Destination = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Destination)
    $Launcher = Join-Path $Destination 'xlrel.cmd'
    $session = (Get-Process -Id $PID).SessionId
    if (Get-Process -Name EXCEL -ErrorAction SilentlyContinue | Where-Object { $_.SessionId -eq $session }) {
        throw 'Excel is open. Save your work, close Excel and run this script again.'
    }
    if ($Uninstall) { Uninstall-Xlrel } else { Install-Xlrel }
}
catch {
    Write-Host $_.Exception.Message -ForegroundColor Red
    exit 1
}
exit 0
