#include "compiler/unicode/properties.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shell.hpp"

#include <sstream>

TEST_CASE("Property names are those that Node accepts") {
    const std::string names =
        "L Letter letter lu isL L& LC digit punct Combining_Mark Cs Any any ASCII Assigned gc=Lu gc=lu GC=Lu "
        "gcm=L "
        "General_Category=Decimal_Number gc=Any Alpha alpha White_Space WhiteSpace White-Space space WSpace "
        "Emoji "
        "ExtPict RI CWKCF XID_Start RGI_Emoji Basic_Emoji Emoji_Keycap_Sequence Hyphen alnum xdigit "
        "Case_Sensitive "
        "NFC_Inert PCM Comp_Ex Alpha=Y Script Greek sc=Grek Script=Greek script=Greek sc=greek sc=Old_Italic "
        "sc=OldItalic sc=Qaai sc=Zyyy Script=Jpan sc=Hans sc=Hrkt scx=Kore sc=Zsye scx=Latn Block=ASCII "
        "Age=1.1 sc= =L";
    const pegvm::test::Shell shell;
    shell.write("verdicts.js", R"(for (const name of process.argv[2].split(" "))
        try { new RegExp(`\\p{${name}}`, "u"); console.log(name); } catch {})");
    std::string accepted;
    std::istringstream words(names);
    for (std::string name; words >> name;)
        if (pegvm::compiler::unicode::property_set(name))
            accepted += name + "\n";
    CHECK(accepted == shell.run("node verdicts.js '" + names + "'").out);
}
