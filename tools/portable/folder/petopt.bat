@echo off
setlocal
set PETOPT_COMMAND=petopt.bat
"%~dp0python\python.exe" -m esterification %*
exit /b %errorlevel%
