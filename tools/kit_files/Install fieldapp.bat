@echo off
setlocal
rem The launcher may not be on the path yet, straight after Python has been installed.
set "PATH=%PATH%;%LOCALAPPDATA%\Programs\Python\Launcher"

py -@PYTHON@ -c "" >nul 2>&1
if not errorlevel 1 goto install
for %%F in ("%~dp0python-@PYTHON@*-amd64.exe") do (
    echo Installing Python. This takes a few minutes.
    start "" /wait "%%~fF" /passive InstallAllUsers=0 InstallLauncherAllUsers=0 Include_launcher=1
)
py -@PYTHON@ -c "" >nul 2>&1
if not errorlevel 1 goto install
echo fieldapp needs 64-bit Python @PYTHON@. Put its installer from python.org in this folder,
echo and run this again.
pause
exit /b 1

:install
py -@PYTHON@ "%~dp0install.py"
pause
