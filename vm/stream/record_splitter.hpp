#pragma once

#include "vm/stream/splitter.hpp"

namespace pegvm::vm {

// What `Split::lines` and `Split::each` have in common: a record starts where the buffer's unread part does.
class RecordSplitter : public Splitter {
protected:
    RecordSplitter(Program program, const ParseOptions& options);

    std::size_t longest_record() const;
    Result too_long() const;
    // For errors that count from the record's start. `shows_cut` marks a line's start that is not shown.
    void move_into_stream(std::vector<Error>& errors, bool shows_cut);
    Error::Note note_at_start(std::string message);
    void describe_text(Slot slot) const;

    // What the next step consumes first. Until then, the latest result may point into it.
    std::size_t record_length_ = 0;
};

std::unique_ptr<Splitter> make_line_splitter(Program program, const ParseOptions& options);
std::unique_ptr<Splitter> make_each_splitter(Program program, const ParseOptions& options);
std::unique_ptr<Splitter> make_frame_splitter(Program program, const ParseOptions& options);

} // namespace pegvm::vm
