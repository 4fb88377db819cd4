#include "vm/scan/candidates.hpp"

#ifdef PEGVM_HAS_HYPERSCAN

#include <dlfcn.h>
#include <hs/hs.h>

#include <algorithm>

namespace pegvm::scan {
namespace {

// If Hyperscan reports more than one candidate in this many bytes, trying each possible first byte is as
// fast.
constexpr std::size_t least_bytes_per_report = 32;

// The library is loaded when it is first needed. Linking to it would cost every process time and memory at
// its start.
struct Hyperscan {
    // The library is never unloaded. This is null if it is not installed.
    void* library = dlopen(("libhs.so." + std::to_string(HS_MAJOR)).c_str(), RTLD_LAZY | RTLD_LOCAL);
    bool is_whole = library != nullptr;

    void* find(const char* name) {
        void* function = is_whole ? dlsym(library, name) : nullptr;
        is_whole = function != nullptr;
        return function;
    }
#define PEGVM_FUNCTION(name)                                                                                 \
    decltype(&hs_##name) name = reinterpret_cast<decltype(&hs_##name)>(find("hs_" #name))
    PEGVM_FUNCTION(valid_platform);
    PEGVM_FUNCTION(compile_multi);
    PEGVM_FUNCTION(alloc_scratch);
    PEGVM_FUNCTION(scan);
    PEGVM_FUNCTION(free_compile_error);
    PEGVM_FUNCTION(free_scratch);
    PEGVM_FUNCTION(free_database);
#undef PEGVM_FUNCTION
};

const Hyperscan& hyperscan() {
    static const Hyperscan loaded;
    return loaded;
}

std::string as_regex(const Opening& opening) {
    const auto escaped = [](unsigned byte) {
        return std::string{'\\', 'x', "0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
    };
    std::string regex;
    for (const Element& element : opening) {
        regex += '[';
        for (unsigned first = element.bytes.lowest(); first < 256;) {
            const unsigned after = std::min((~element.bytes).lowest(first), 256U);
            regex += escaped(first) + "-" + escaped(after - 1);
            first = element.bytes.lowest(after);
        }
        regex += element.repeated ? "]*" : "]";
    }
    return regex;
}

class HyperscanFinder final : public CandidateFinder {
public:
    explicit HyperscanFinder(const std::vector<Opening>& openings) {
        std::vector<std::string> regexes;
        std::vector<unsigned> flags, ids;
        for (const Opening& opening : openings) {
            // Hyperscan reports where matches end. Asking it for their starts is slow, and needless if the
            // length is fixed.
            const bool varies = std::ranges::any_of(opening, &Element::repeated);
            regexes.push_back(as_regex(opening));
            flags.push_back(varies ? HS_FLAG_SOM_LEFTMOST : 0);
            ids.push_back(varies ? 0 : static_cast<unsigned>(opening.size()));
        }
        std::vector<const char*> texts(regexes.size());
        std::ranges::transform(regexes, texts.begin(), &std::string::c_str);
        hs_compile_error_t* error = nullptr;
        if (hyperscan().compile_multi(texts.data(), flags.data(), ids.data(),
                                      static_cast<unsigned>(texts.size()), HS_MODE_BLOCK, nullptr, &database_,
                                      &error) == HS_SUCCESS)
            hyperscan().alloc_scratch(database_, &scratch_);
        else
            hyperscan().free_compile_error(error);
    }
    HyperscanFinder(const HyperscanFinder&) = delete;
    HyperscanFinder& operator=(const HyperscanFinder&) = delete;
    ~HyperscanFinder() override {
        hyperscan().free_scratch(scratch_);
        hyperscan().free_database(database_);
    }

    bool is_ready() const { return scratch_ != nullptr; }

    std::optional<std::vector<Stretch>> find(std::string_view text) override {
        Search search;
        if (hyperscan().scan(database_, text.data(), static_cast<unsigned>(text.size()), 0, scratch_,
                             on_report, &search) != HS_SUCCESS)
            return std::nullopt;
        std::ranges::sort(search.found, {}, &Stretch::begin);
        std::vector<Stretch> apart;
        for (const Stretch& stretch : search.found) {
            if (!apart.empty() && stretch.begin <= apart.back().end)
                apart.back().end = std::max(apart.back().end, stretch.end);
            else
                apart.push_back(stretch);
        }
        return apart;
    }

private:
    struct Search {
        std::vector<Stretch> found;
    };

    // If the length varies, only the leftmost start is known, so every position from there to the end is a
    // candidate.
    static int on_report(unsigned length, unsigned long long from, unsigned long long to, unsigned,
                         void* context) {
        std::vector<Stretch>& found = static_cast<Search*>(context)->found;
        try {
            found.push_back(length == 0 ? Stretch{from, to} : Stretch{to - length, to - length + 1});
        } catch (const std::bad_alloc&) {
            return 1;
        }
        return found.size() > 4096 + to / least_bytes_per_report ? 1 : 0;
    }

    hs_database_t* database_ = nullptr;
    hs_scratch_t* scratch_ = nullptr;
};

} // namespace

std::unique_ptr<CandidateFinder> CandidateFinder::make(const std::vector<Opening>& openings) {
    if (openings.empty() || !hyperscan().is_whole || hyperscan().valid_platform() != HS_SUCCESS)
        return nullptr;
    auto finder = std::make_unique<HyperscanFinder>(openings);
    return finder->is_ready() ? std::move(finder) : nullptr;
}

} // namespace pegvm::scan

#else

std::unique_ptr<pegvm::scan::CandidateFinder>
pegvm::scan::CandidateFinder::make(const std::vector<Opening>&) {
    return nullptr;
}

#endif
