//! The list that says who may use a file on Windows.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION as LIST, GetKernelObjectSecurity, GetSecurityDescriptorControl,
    SE_DACL_AUTO_INHERIT_REQ, SE_DACL_AUTO_INHERITED, SetKernelObjectSecurity,
    SetSecurityDescriptorControl,
};
use windows_sys::Win32::Storage::FileSystem::{READ_CONTROL, WRITE_DAC};

/// Room for the longest list, of 64 KiB, and the header before it.
const ROOM: u32 = 65 << 10;

/// Writes nothing if the two agree, since a share may forbid that.
pub(super) fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let Some(mut wanted) = read(from)? else { return Ok(()) };
    if read(to)?.as_ref() == Some(&wanted) {
        return Ok(());
    }
    let file = File::options().access_mode(WRITE_DAC).open(to)?;
    let (descriptor, mut control) = (wanted.as_mut_ptr().cast(), 0);
    // SAFETY: `read` has put a whole descriptor there, and the file is open.
    unsafe {
        check(GetSecurityDescriptorControl(descriptor, &mut control, &mut 0))?;
        // Unless it is asked for, Windows forgets that the list follows that of the folder.
        if control & SE_DACL_AUTO_INHERITED != 0 {
            let request = SE_DACL_AUTO_INHERIT_REQ;
            check(SetSecurityDescriptorControl(descriptor, request, request))?;
        }
        check(SetKernelObjectSecurity(file.as_raw_handle(), LIST, descriptor))
    }
}

/// A security descriptor with the file's list, unless its file system keeps none.
fn read(path: &Path) -> io::Result<Option<Vec<u32>>> {
    let file = File::options().access_mode(READ_CONTROL).open(path)?;
    let mut room = vec![0u32; ROOM as usize / 4];
    // SAFETY: the file is open, and the pointer is to `ROOM` aligned bytes.
    let found = check(unsafe {
        GetKernelObjectSecurity(file.as_raw_handle(), LIST, room.as_mut_ptr().cast(), ROOM, &mut 0)
    });
    match found.as_ref().err().and_then(|error| error.raw_os_error()?.try_into().ok()) {
        Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED) => Ok(None),
        _ => found.map(|()| Some(room)),
    }
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
