#pragma once

#include <functional>
#include <string>

namespace pegvm::bench {

// Notes how many times as fast as a peer pegvm was, for the page's chart.
void score(const std::string& comparison, double ratio);

// Notes a line for the page's list of where pegvm loses.
void note_loss(const std::string& line);

// Writes a Markdown page of what `run_workloads` prints, less the targets, and an SVG chart of the scores.
void write_page(const std::string& path, const std::function<void()>& run_workloads);

} // namespace pegvm::bench
