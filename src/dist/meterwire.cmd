@echo off
rem Starts meterwire.jar, which lies beside this script, with the JVM flags in jvm.options.
rem JAVA_HOME chooses the Java; METERWIRE_OPTS adds JVM flags, which win over those in the file.
rem The jars in the folder plugins, or in the one that METERWIRE_PLUGINS names, add models and formats.
setlocal
if not defined METERWIRE_PLUGINS set "METERWIRE_PLUGINS=%~dp0plugins"
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
"%java%" "@%~dp0jvm.options" %METERWIRE_OPTS% -cp "%~dp0meterwire.jar;%METERWIRE_PLUGINS%\*" dev.meterwire.cli.Main %*
exit /b %ERRORLEVEL%
