#pragma once

#include "vm/errors/locator.hpp"
#include "vm/parser/session.hpp"
#include "vm/scan/candidates.hpp"
#include "vm/scan/first_token.hpp"
#include "vm/text/span.hpp"

#include <pegvm/scan.hpp>

namespace pegvm::scan {

// What is behind a Searcher: it finds candidates, and confirms each on the VM.
class Search {
public:
    // Hyperscan takes milliseconds to compile, which a shorter text would not repay.
    static constexpr std::size_t shortest_narrowed = 1 << 20;

    // Hyperscan is used on texts of `narrows_from` bytes or more.
    Search(const Program& program, const ParseOptions& options, std::size_t narrows_from = shortest_narrowed);

    Result run(std::string_view input, const std::function<bool(const ScanMatch&)>& on_match);
    vm::Job& job() { return session_.job; }

private:
    std::vector<Stretch> find_candidates(std::string_view text);
    // Searches a valid part of the text. Tells whether the search goes on.
    bool search_part(vm::Window window, std::span<const Stretch>& candidates, vm::Locator& locator,
                     const std::function<bool(const ScanMatch&)>& on_match, Result& result);

    vm::Session session_;
    FirstToken first_token_;
    std::vector<Opening> openings_;
    // The bytes that no match begins with.
    vm::SpanSet passed_over_;
    // The bytes that can come second in a match. Testing them rejects most candidates without starting the
    // VM.
    vm::ByteSet second_bytes_;
    std::size_t narrows_from_;
    std::uint64_t searches_ = 0;
    std::optional<std::unique_ptr<CandidateFinder>> finder_;
};

} // namespace pegvm::scan
