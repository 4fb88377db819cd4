#pragma once

#include "vm/stream/record_splitter.hpp"

namespace pegvm::vm {

// `Split::each`: a record is whatever the start rule matches at the start of the buffer. This class waits
// until that is decided. Its subclasses know how to go on after a bad record.
class PrefixSplitter : public RecordSplitter {
public:
    Step next(Slot slot) final;
    void restart() override;

protected:
    PrefixSplitter(Program program, const ParseOptions& options);

    virtual Step next_record(Slot slot) = 0;
    // Tells whether the slot has a result. Gives up on a record that is not decided by its first `most`
    // bytes.
    bool parse_next(std::size_t most, Slot slot, bool explains = true);
    // Whether the grammar lets a stream go on after a bad record.
    bool resynchronises() const;

private:
    // A record that has been parsed as far as it had come.
    struct Wait {
        std::size_t had;
        std::size_t tries;
        // Its error, if only the message may still change.
        std::unique_ptr<Error> unsettled;
    };

    bool is_final(const Error& error);
    bool is_worth_parsing(std::size_t most);
    bool match_within(std::size_t most, Slot slot, bool explains);

    std::optional<Wait> wait_;
    bool has_stopped_ = false;
};

} // namespace pegvm::vm
