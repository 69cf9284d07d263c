//! Passing text through a shell command. The text goes to its standard input and nowhere else.

use crate::base::{Progress, Result, fail, memory};
use crate::text::{Builder, LineList};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// How soon a cancellation is noticed.
const PATIENCE: Duration = Duration::from_millis(20);

/// The output of `command`, if it succeeds.
pub fn filter(command: &[u8], input: LineList, progress: &Progress) -> Result<LineList> {
    let (status, output, complaint) = run(command, input, progress)?;
    if !status.success() {
        let complaint = String::from_utf8_lossy(&complaint);
        let reason = complaint.lines().next().map(|line| format!(": {line}")).unwrap_or_default();
        fail!("The command failed ({status}), so nothing was changed{reason}");
    }
    Ok(output)
}

/// How `command` ended, and all that it would have shown in a terminal.
pub fn transcript(
    command: &[u8],
    input: LineList,
    progress: &Progress,
) -> Result<(ExitStatus, LineList)> {
    let (status, output, _) = run(&[b"exec 2>&1\n", command].concat(), input, progress)?;
    Ok((status, output))
}

/// How `command` ended, its output, and the first line of its errors if it failed.
fn run(
    command: &[u8],
    input: LineList,
    progress: &Progress,
) -> Result<(ExitStatus, LineList, Vec<u8>)> {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(OsStr::from_bytes(command)).process_group(0);
    let mut child =
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let outcome = converse(&mut child, input, progress);
    if outcome.is_err() {
        kill_process_group(Pid::from_child(&child), Signal::KILL).ok();
        child.wait()?;
    }
    outcome
}

fn converse(
    child: &mut Child,
    input: LineList,
    progress: &Progress,
) -> Result<(ExitStatus, LineList, Vec<u8>)> {
    let (Some(stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        fail!("The command has no pipes");
    };
    let expected_len = input.len();
    // A command may stop reading early, and that is its right.
    std::thread::Builder::new().spawn(move || {
        input
            .chunks()
            .try_fold(BufWriter::new(stdin), |mut pipe, chunk| pipe.write_all(chunk).map(|()| pipe))
            .is_ok()
    })?;
    let (sender, complaint) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut stderr = BufReader::new(stderr);
        let mut first_line = Vec::new();
        stderr.by_ref().take(1000).read_until(b'\n', &mut first_line).ok();
        sender.send(first_line).ok();
        io::copy(&mut stderr, &mut io::sink()).ok()
    })?;
    let output = read_output(stdout, expected_len, progress)?;
    let mut pause = Duration::from_micros(100);
    loop {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok((status, output, Vec::new())),
            // What it left running in the background may hold the pipe open for ever.
            Some(status) => {
                let complaint = complaint.recv_timeout(Duration::from_secs(1));
                return Ok((status, output, complaint.unwrap_or_default()));
            }
            None => progress.check()?,
        }
        std::thread::sleep(pause);
        pause = PATIENCE.min(pause * 2);
    }
}

fn read_output(
    mut pipe: impl Read + AsFd,
    expected_len: usize,
    progress: &Progress,
) -> Result<LineList> {
    let mut output = Builder::default();
    let mut buffer = vec![0; 64 << 10];
    // An endless output is refused in seconds.
    let limit = expected_len.saturating_mul(2) + (memory::room().bytes / 2).min(2 << 30);
    let patience = Timespec::try_from(PATIENCE).unwrap_or_default();
    loop {
        progress.report(output.len(), expected_len)?;
        if poll(&mut [PollFd::new(&pipe, PollFlags::IN)], Some(&patience)).unwrap_or(0) == 0 {
            continue;
        }
        match pipe.read(&mut buffer)? {
            0 => return Ok(output.finish()),
            count if output.len() + count > limit => {
                fail!("The command's output is longer than the limit of {}", memory::size(limit))
            }
            count => output.push_bytes(&buffer[..count]),
        }
    }
}
