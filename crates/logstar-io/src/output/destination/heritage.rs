//! What a new file takes over from the one that it replaces: who owns it, and who may use it.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Returns what could not be kept, since only root may give a file away.
#[cfg(unix)]
pub(super) fn inherit(new: &File, path: &Path, old: &Metadata) -> io::Result<Option<&'static str>> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    _ = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())));
    let (now, mut mode) = (new.metadata()?, old.mode());
    let lost = match [now.uid() == old.uid(), now.gid() == old.gid()] {
        [true, true] => None,
        [false, true] => Some("owner"),
        [true, false] => Some("group"),
        [false, false] => Some("owner and group"),
    };
    if now.gid() != old.gid() {
        // Another group gets no more than everyone had.
        mode &= !0o070 | mode << 3;
    }
    copy_attributes(new, path);
    new.set_permissions(PermissionsExt::from_mode(mode))?;
    Ok(lost)
}

#[cfg(not(unix))]
pub(super) fn inherit(new: &File, _: &Path, old: &Metadata) -> io::Result<Option<&'static str>> {
    new.set_permissions(old.permissions()).map(|()| None)
}

/// The access list, and the user's own attributes, as far as the file system allows.
#[cfg(target_os = "linux")]
fn copy_attributes(new: &File, path: &Path) {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};

    const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
    /// Linux's limit on a value, and on the list of names.
    const LONGEST: usize = 64 << 10;
    // It may have come from the folder.
    _ = fremovexattr(new, ACCESS_LIST);
    let (mut names, mut value) = (vec![0; LONGEST], vec![0; LONGEST]);
    let len = listxattr(path, &mut names[..]).unwrap_or(0);
    for name in names[..len].split(|&byte| byte == 0) {
        if (name == ACCESS_LIST || name.starts_with(b"user."))
            && let Ok(len) = getxattr(path, name, &mut value[..])
        {
            _ = fsetxattr(new, name, &value[..len], XattrFlags::empty());
        }
    }
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_attributes(_: &File, _: &Path) {}
