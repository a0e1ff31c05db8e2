"""Makes a folder that only its owner can open, for the Prefect server's password and database."""

import os
import stat
import sys
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message


def make_private(folder: Path) -> None:
    """Create the folder, or close an existing one and all that it holds to other users."""
    with refusing_os_errors(folder, is_writing=True):
        folder.parent.mkdir(parents=True, exist_ok=True)
        folder.mkdir(mode=stat.S_IRWXU, exist_ok=True)
        if folder.is_symlink():
            _refuse_unless_ours(folder)
        _close_tree(folder.resolve())


def _close_tree(path: Path) -> None:
    """Close a path and all below it. A folder is closed first, so that nobody can add to it."""
    _refuse_unless_ours(path)
    if path.is_symlink():
        return
    if not _close(path):
        cause = Message("cannot be closed to other users, as its disk keeps no permissions.")
        remedy = Message(
            "Keep the first workspace on a local disk, or set PREFECT_API_URL to your own server."
        )
        raise OutagestatsError(path, cause, remedy)
    if path.is_dir():
        for entry in path.iterdir():
            _close_tree(entry)


def _refuse_unless_ours(path: Path) -> None:
    """Refuse another user's path: its owner could open it again, or have put anything in it."""
    if not _is_ours(path):
        cause = Message("belongs to another user, so the Prefect server cannot trust it.")
        remedy = Message("Run `schedule` as that user; or delete it, and a new one is made.")
        raise OutagestatsError(path, cause, remedy)


if sys.platform == "win32":
    import ntsecuritycon
    import pywintypes
    import win32api
    import win32security

    def _this_user() -> object:
        process = win32api.GetCurrentProcess()
        token = win32security.OpenProcessToken(process, win32security.TOKEN_QUERY)
        return win32security.GetTokenInformation(token, win32security.TokenUser)[0]

    def _is_ours(path: Path) -> bool:
        """Tell whether we own a path. What an administrator creates belongs to their group."""
        try:
            owner = win32security.GetNamedSecurityInfo(
                str(path), win32security.SE_FILE_OBJECT, win32security.OWNER_SECURITY_INFORMATION
            ).GetSecurityDescriptorOwner()
        except pywintypes.error as error:
            raise OSError(None, error.strerror) from error
        administrators = win32security.CreateWellKnownSid(win32security.WinBuiltinAdministratorsSid)
        return owner in (_this_user(), administrators)

    def _close(path: Path) -> bool:
        """Give the path an access list of one user, inheriting none, as Windows ignores modes."""
        inheritance = win32security.OBJECT_INHERIT_ACE | win32security.CONTAINER_INHERIT_ACE
        access_list, user = win32security.ACL(), _this_user()
        access_list.AddAccessAllowedAceEx(
            win32security.ACL_REVISION,
            inheritance if path.is_dir() else 0,
            ntsecuritycon.FILE_ALL_ACCESS,
            user,
        )
        descriptor = win32security.SECURITY_DESCRIPTOR()
        descriptor.SetSecurityDescriptorDacl(True, access_list, False)
        protected = win32security.SE_DACL_PROTECTED
        descriptor.SetSecurityDescriptorControl(protected, protected)
        part = win32security.DACL_SECURITY_INFORMATION
        try:
            win32security.SetFileSecurity(str(path), part, descriptor)
            kept = win32security.GetFileSecurity(str(path), part).GetSecurityDescriptorDacl()
        except pywintypes.error as error:
            raise OSError(None, error.strerror) from error
        # A disk that keeps no lists gives none back, or one that is open to all.
        trusted = user, win32security.CreateWellKnownSid(win32security.WinLocalSystemSid)
        return kept is not None and all(
            kept.GetAce(number)[-1] in trusted for number in range(kept.GetAceCount())
        )

else:

    def _is_ours(path: Path) -> bool:
        return path.lstat().st_uid == os.geteuid()

    def _close(path: Path) -> bool:
        """Set the mode. False if the disk ignores modes, as FAT and some network drives do."""
        path.chmod(stat.S_IRWXU if path.is_dir() else stat.S_IRUSR | stat.S_IWUSR)
        return not path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO)
