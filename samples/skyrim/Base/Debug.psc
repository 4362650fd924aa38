ScriptName Debug Hidden

Function Notification(String asNotificationText) Global Native
