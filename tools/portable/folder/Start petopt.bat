@echo off
setlocal
title petopt
if not exist "%~dp0python\python.exe" goto packed
echo Starting petopt. The first start takes a minute or two; your browser opens by itself.
set PETOPT_COMMAND=petopt.bat
"%~dp0python\python.exe" -m esterification app %*
if errorlevel 1 pause
exit /b
:packed
echo Unpack the whole zip first: right-click it and choose Extract All.
pause
