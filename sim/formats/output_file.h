#pragma once

#include <string>
#include <string_view>

namespace tonebench {

/// A result file. Make it before the run, so that a bad path is known at once.
///
/// Data goes to a temporary file that commit() renames, so an older file survives any failure. A
/// symbolic link is followed, and a device or pipe is written directly. Every failure throws
/// InputError with the path and the cause.
class OutputFile {
public:
    explicit OutputFile(std::string path);
    /// Without a commit, what was written is thrown away.
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    const std::string& path() const { return path_; }
    /// Appends. Small pieces are buffered.
    void write(std::string_view bytes);
    /// Whether overwrite() works: not on a pipe, a device or a standard stream.
    bool rewritable() const { return rewritable_; }
    /// Replaces bytes written earlier, such as a length in a header.
    void overwrite(size_t offset, std::string_view bytes);
    /// Keeps the first `size` bytes, and appends from there on. Only if rewritable().
    void truncate(size_t size);
    void commit();

private:
    void flush();
    void discard();
    void check(int error);
    [[noreturn]] void fail(int error) const;

    std::string path_;
    std::string target_;    ///< Where the links in `path_` lead.
    std::string temporary_; ///< Empty when writing directly.
    std::string buffer_;
    int descriptor_ = -1;
    int firstError_ = 0;
    bool rewritable_ = false;
};

} // namespace tonebench
