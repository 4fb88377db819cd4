-- The language of grammars/csv.json in LPeg.
local lpeg = require("lpeg")
local P, S, C, Cs, Ct = lpeg.P, lpeg.S, lpeg.C, lpeg.Cs, lpeg.Ct

local unquoted = (1 - S('"')) ^ 0
local plain = -P('"') * (1 - S(",\r\n")) ^ 0
local line_end = "\n" + "\r" * P("\n") ^ -1

local function file_of(cell, collect)
    local row = collect(cell * ("," * cell) ^ 0)
    return collect((row * line_end) ^ 0 * (-1 + row)) * -1
end

local recogniser = file_of('"' * unquoted * ('""' * unquoted) ^ 0 * '"' + plain, P)
local builder = file_of('"' * Cs(unquoted * (P('""') / '"' * unquoted) ^ 0) * '"' + C(plain), Ct)

return {
    recognise = function(text) return recogniser:match(text) end,
    build = function(text) return builder:match(text) end,
}
