@echo off
rem Starts meterwire.jar, which lies beside this script, with the JVM flags in jvm.options.
rem JAVA_HOME chooses the Java; METERWIRE_OPTS adds JVM flags, which win over those in the file.
setlocal
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
"%java%" "@%~dp0jvm.options" %METERWIRE_OPTS% -jar "%~dp0meterwire.jar" %*
exit /b %ERRORLEVEL%
