#pragma once

namespace rastr {

// The unfinished files to remove if a signal ends the process. A path must live until it is forgotten.
void remember_draft(const char* path);
void forget_draft(const char* path);

// Makes Ctrl-C, SIGTERM and SIGHUP remove the drafts first.
void remove_drafts_on_signals();

}  // namespace rastr
