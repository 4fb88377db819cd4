#include "bench/harness/agreement.hpp"

#include <optional>
#include <stdexcept>

namespace pegvm::bench {

void check_agreement(const Workload& workload, const Input& input) {
    const std::string spoilt = workload.spoil ? workload.spoil(input.text) : "";
    std::optional<std::pair<std::string, Digest>> first;
    for (const Contender& contender : workload.contenders) {
        const auto failure = [&](const std::string& what) {
            return std::runtime_error(input.name + ": \"" + contender.name + "\" " + what);
        };
        const Job job = contender.prepare(input.text);
        if (!job.parse())
            throw failure("rejects it");
        if (workload.spoil && contender.prepare(spoilt).parse())
            throw failure("accepts it with an error added");
        if (!job.digest)
            continue;
        if (!first)
            first = {contender.name, job.digest()};
        else if (!first->second.agrees_with(job.digest()))
            throw failure("and \"" + first->first + "\" build different values");
    }
}

} // namespace pegvm::bench
