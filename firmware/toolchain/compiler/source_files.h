#pragma once

#include <llvm/Support/VirtualFileSystem.h>

namespace tonebench::compiler {

/// The file system as clang is to see it. Files are read as the other tools read them: with the
/// same limits, in any encoding, and safe from being overwritten.
llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> sourceFiles();

} // namespace tonebench::compiler
