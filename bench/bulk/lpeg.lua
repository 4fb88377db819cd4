-- The languages of grammars/access-log.json and of error-code.json in LPeg.
local lpeg = require("lpeg")
local P, R, S, Cp, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.Cp, lpeg.Ct

local digit = R("09")
local two = digit * digit
local word = (1 - S(" \r\n")) ^ 1
local month = P(false)
for name in ("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"):gmatch("%a+") do
    month = month + name
end
local time = two * "/" * month * "/" * two * two * ":" * two * ":" * two * ":" * two
    * " " * S("+-") * two * two
local plain = (1 - S('"\\\n')) ^ 0
-- Recognising needs no second alternative to take a request apart.
local quoted = '"' * plain * ("\\" * P(1) * plain) ^ 0 * '"'
local entry = word * " " * word * " " * word * " [" * time * "] " * quoted * " " * two * digit * " "
    * ("-" + digit ^ 1) * (" " * quoted) ^ -2 * -1

-- A state serves one text, so the first call cuts it into lines for all that follow.
local lines

local function recognise_lines(text)
    if not lines then
        lines = {}
        for line in text:gmatch("[^\n]+") do
            lines[#lines + 1] = line
        end
    end
    local match = lpeg.match
    for index = 1, #lines do
        if not match(entry, lines[index]) then
            return nil
        end
    end
    return true
end

-- The loop skips to each "e" in one span instruction.
local skip = (1 - P("e")) ^ 0
local search = Ct(skip * ((Cp() * "error " * R("AZ") * digit ^ 1 + 1) * skip) ^ 0)

return {
    recognise_lines = recognise_lines,
    search = function(text) return search:match(text) end,
}
