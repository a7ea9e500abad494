; The per-user installer. pack.py defines NAME, TWIN, VERSION, TARGET, SOURCE, ICON, OUTPUT and KILOBYTES.
; Silent: setup.exe /S [/D=folder]. Exit status: 0 done, 3 the program is running, 4 the folder won't do.
; Settings, logs and recovery files are in another folder, which nothing here touches.

Target ${TARGET}
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 64  ; wide enough to see that the two CBC builds are much alike
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define PROGRAM "$INSTDIR\${NAME}.exe"
!define APPS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${NAME}"

Name "${NAME}"
BrandingText "${NAME} ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${APPS_KEY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
; The finish page's second check box, whatever its name says, runs a function.
!define MUI_FINISHPAGE_SHOWREADME ""
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(DesktopShortcut)"
!define MUI_FINISHPAGE_SHOWREADME_FUNCTION CreateDesktopShortcut
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Russian

LangString DesktopShortcut ${LANG_ENGLISH} "Put a shortcut on the desktop"
LangString DesktopShortcut ${LANG_RUSSIAN} "Создать ярлык на рабочем столе"
LangString StillRunning ${LANG_ENGLISH} "${NAME} is running. Save your work, close it and press Retry.$\n$\nIf it has no window, restart Windows and try again."
LangString StillRunning ${LANG_RUSSIAN} "${NAME} запущен. Сохраните работу, закройте его и повторите попытку.$\n$\nЕсли его окна нет, перезагрузите Windows и попробуйте снова."
LangString BadFolder ${LANG_ENGLISH} "$INSTDIR is read-only or holds another program. Choose another folder."
LangString BadFolder ${LANG_RUSSIAN} "Папка $INSTDIR закрыта для записи или занята другой программой. Выберите другую."
LangString OldWindows ${LANG_ENGLISH} "${NAME} needs 64-bit Windows 10, version 1809 or later."
LangString OldWindows ${LANG_RUSSIAN} "Для ${NAME} нужна 64-разрядная Windows 10 версии 1809 или новее."

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "${NAME}"
VIAddVersionKey /LANG=0 ProductVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileDescription "${NAME} Setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

; A running program can't be opened for writing.
!macro WaitUntilClosed file
  ${DoWhile} ${FileExists} "${file}"
    ClearErrors
    FileOpen $0 "${file}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillRunning)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 3
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Only what an installer put there: users keep workbooks in the most surprising folders.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "${PROGRAM}"
  !insertmacro WaitUntilClosed "$INSTDIR\${TWIN}.exe"
  RMDir /r "$INSTDIR\_internal"
  Delete "${PROGRAM}"
  Delete "$INSTDIR\${TWIN}.exe"
  Delete "$INSTDIR\NOTICES.txt"
!macroend

!macro RefuseFolder
  MessageBox MB_ICONSTOP "$(BadFolder)" /SD IDOK
  SetErrorLevel 4
  Abort
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} 17763  ; version 1809, which Qt needs
    MessageBox MB_ICONSTOP "$(OldWindows)" /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Function CreateDesktopShortcut
  CreateShortcut "$DESKTOP\${NAME}.lnk" "${PROGRAM}"
FunctionEnd

Section
  ; Every PyInstaller program has an _internal folder, and only ours may be replaced.
  ${If} ${FileExists} "$INSTDIR\_internal\*.*"
  ${AndIfNot} ${FileExists} "${PROGRAM}"
  ${AndIfNot} ${FileExists} "$INSTDIR\Uninstall ${NAME}.exe"
    !insertmacro RefuseFolder
  ${EndIf}
  CreateDirectory "$INSTDIR"
  ClearErrors
  FileOpen $0 "$INSTDIR\NOTICES.txt" a  ; a trial write, to a file that is about to be replaced
  ${If} ${Errors}
    !insertmacro RefuseFolder
  ${EndIf}
  FileClose $0

  ; A library left over from an older version could be loaded in place of a new one.
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\Uninstall ${NAME}.exe"
  File /r "${SOURCE}"

  ; A shortcut starts in the current output folder, and file dialogs begin there.
  StrCpy $OUTDIR "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}"
  WriteRegStr HKCU "${APPS_KEY}" DisplayName "${NAME}"
  WriteRegStr HKCU "${APPS_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${APPS_KEY}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${APPS_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${APPS_KEY}" UninstallString '"$INSTDIR\Uninstall ${NAME}.exe"'
  WriteRegStr HKCU "${APPS_KEY}" QuietUninstallString '"$INSTDIR\Uninstall ${NAME}.exe" /S'
  WriteRegDWORD HKCU "${APPS_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${APPS_KEY}" NoModify 1
  WriteRegDWORD HKCU "${APPS_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  ; The shortcuts and the key belong to the latest installation, which may be in another folder.
  ReadRegStr $0 HKCU "${APPS_KEY}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "$SMPROGRAMS\${NAME}.lnk"
    Delete "$DESKTOP\${NAME}.lnk"
    DeleteRegKey HKCU "${APPS_KEY}"
  ${EndIf}
  Delete "$INSTDIR\Uninstall ${NAME}.exe"
  RMDir "$INSTDIR"
SectionEnd
