@echo off
setlocal
title petopt
if not exist "%~dp0python\python.exe" goto packed
echo Starting petopt. The first start takes a minute or two.
set PETOPT_COMMAND=petopt.bat
"%~dp0python\python.exe" -m esterification.cli.dropped %*
set status=%errorlevel%
pause
exit /b %status%
:packed
echo Unpack the whole zip first: right-click it and choose Extract All.
pause
