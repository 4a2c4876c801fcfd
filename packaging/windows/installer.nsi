; Installs for the current user, so it needs no administrator.
; build.py defines VERSION, SOURCE (the frozen program's folder), ICON and OUTPUT.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\wfdesigner"
!define PROJECT_TYPE "wfdesigner.project"
!define TYPE_KEY "Software\Classes\${PROJECT_TYPE}"

Name "wfdesigner ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\wfdesigner"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "wfdesigner"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "wfdesigner setup"
VIAddVersionKey "LegalCopyright" "The wfdesigner project"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\wfdesigner.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows lets nobody write to a program that is running.
!macro AbortIfRunning name
  ${If} ${FileExists} "$INSTDIR\${name}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${name}" a
    ${If} ${Errors}
      MessageBox MB_ICONSTOP "wfdesigner is running. Close it, and try again." /SD IDOK
      Abort
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; Only the program's own files, as the user may keep projects in the same folder.
!macro RemoveProgram
  !insertmacro AbortIfRunning wfdesigner.exe
  !insertmacro AbortIfRunning wfdesigner-cli.exe
  Delete "$INSTDIR\wfdesigner.exe"
  Delete "$INSTDIR\wfdesigner-cli.exe"
  ${If} ${FileExists} "$INSTDIR\_internal\wfdesigner\*.*"
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  ${EndIf}
!macroend

Section "Install"
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\wfdesigner.lnk" "$INSTDIR\wfdesigner.exe"

  WriteRegStr HKCU "Software\Classes\.wfd" "" "${PROJECT_TYPE}"
  WriteRegStr HKCU "${TYPE_KEY}" "" "wfdesigner project"
  WriteRegStr HKCU "${TYPE_KEY}\DefaultIcon" "" "$INSTDIR\wfdesigner.exe,0"
  WriteRegStr HKCU "${TYPE_KEY}\shell\open\command" "" '"$INSTDIR\wfdesigner.exe" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "wfdesigner"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\wfdesigner.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
  ${GetSize} "$INSTDIR\_internal" "/S=0K" $0 $1 $2
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\wfdesigner.lnk"
  RMDir /r "$LOCALAPPDATA\wfdesigner\Cache\kernels"
  RMDir "$LOCALAPPDATA\wfdesigner\Cache"
  RMDir "$LOCALAPPDATA\wfdesigner" ; unless it holds the user's settings or turbine types

  ReadRegStr $0 HKCU "Software\Classes\.wfd" ""
  ${If} $0 == "${PROJECT_TYPE}"
    DeleteRegValue HKCU "Software\Classes\.wfd" ""
    DeleteRegKey /ifempty HKCU "Software\Classes\.wfd"
  ${EndIf}
  DeleteRegKey HKCU "${TYPE_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  ${un.RefreshShellIcons}
SectionEnd
