#pragma once

#include "vm/tape/walker.hpp"

namespace pegvm::vm {

// Passes marks on to a reader that counts their positions in another way than the match does.
class MappedReader final : public TapeReader {
public:
    MappedReader(MemoryBudget& memory, std::function<std::uint32_t(std::uint32_t)> map)
        : map_(std::move(map)), marks_(memory), walker_(memory) {}

    TapeReader* feeding(TapeReader* reader) {
        reader_ = reader;
        return reader != nullptr ? this : nullptr;
    }

    void read(const Mark* marks, const Mark* stored) override {
        marks_.clear();
        walker_.walk(marks, stored, [&](Mark mark, const Mark*) {
            marks_.push_back({mark.tag, map_(mark.position)});
        });
        marks_.push_back({stop_tag, 0});
        reader_->read(marks_.data(), nullptr);
    }

private:
    std::function<std::uint32_t(std::uint32_t)> map_;
    TapeReader* reader_ = nullptr;
    Buffer<Mark> marks_;
    TapeWalker walker_;
};

} // namespace pegvm::vm
