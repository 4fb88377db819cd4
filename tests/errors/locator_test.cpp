#include "tests/support/catch.hpp"
#include "vm/errors/locator.hpp"

using pegvm::vm::Locator;

TEST_CASE("a locator goes back to an earlier offset, and still counts from its origin") {
    Locator locator("ab\ncd", {}, {.offset = 100, .line = 7, .column = 5});
    CHECK(locator.locate(4).line == 8);
    const Locator::Place earlier = locator.locate(1);
    CHECK(earlier.line == 7);
    CHECK(earlier.column == 6);
}

TEST_CASE("an error between CR and LF shows the line that they end") {
    const pegvm::Error error = Locator("ab\r\ncd").error(pegvm::Error::Kind::syntax, 3, "bad");
    CHECK(error.line == 1);
    CHECK(error.text_before == "ab");
    CHECK(error.text_after.empty());
}
