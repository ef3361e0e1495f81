@echo off
rem The client, on Windows. No test runs this file. It builds nothing: in a checkout, run "mvn package" first.
setlocal DisableDelayedExpansion
rem Variables carry a prefix, since Java inherits them and a key may be named as env:NAME.
set "_ledger_root=%~dp0.."
set "_ledger_options=-XX:+UseSerialGC -XX:-UsePerfData"
set "_ledger_compiler=-XX:TieredStopAtLevel=1"
rem These need the optimising compiler, for hashing or for checking many signatures.
for %%c in (monitor bench sign resign anchor verify explain sync) do if "%~1"=="%%c" set "_ledger_compiler="
set "_ledger_options=%_ledger_options% %_ledger_compiler%"
if exist "%_ledger_root%\runtime\sqlite" goto self_contained

set "_ledger_jar=%_ledger_root%\lib\ledger.jar"
if exist "%_ledger_root%\pom.xml" set "_ledger_jar=%_ledger_root%\ledger-client\target\ledger.jar"
if not exist "%_ledger_jar%" goto no_jar

rem Only the PATH is searched. Left alone, Windows would run a java.exe from the current folder, which may be a pack.
set "_ledger_java="
for %%j in (java.exe) do set "_ledger_java=%%~$PATH:j"
if defined JAVA_HOME set "_ledger_java=%JAVA_HOME%\bin\java.exe"
if not exist "%_ledger_java%" goto no_java
"%_ledger_java%" %_ledger_options% %LEDGER_JAVA_OPTS% -jar "%_ledger_jar%" %*
exit /b %ERRORLEVEL%

:self_contained
if not exist "%_ledger_root%\runtime\bin\java.exe" goto wrong_platform
"%_ledger_root%\runtime\bin\java.exe" "-Dorg.sqlite.lib.path=%_ledger_root%\runtime\sqlite" "-Djna.boot.library.path=%_ledger_root%\runtime\jna" %_ledger_options% %LEDGER_JAVA_OPTS% -m dev.ledgerwitness.client/dev.ledgerwitness.client.internal.cli.Main %*
exit /b %ERRORLEVEL%

:no_jar
>&2 echo error: "%_ledger_jar%" is missing; unpack the archive again or, in a checkout, run mvn package
exit /b 2

:no_java
>&2 echo error: Java was not found; install Java 17 or later, or set JAVA_HOME
exit /b 2

:wrong_platform
>&2 echo error: this archive's runtime is not for Windows; use the archive that has no platform in its name
exit /b 2
