using System.Text;
using Quoin.Content.Storage;
using Quoin.Schema.Text;
using static Quoin.Content.Storage.NaturalOrder;

namespace Quoin.Content.Engines.Postgres;

/// <summary><see cref="NaturalOrder"/> in SQL. It asks nothing of the server's locale.</summary>
internal static class NaturalFunction
{
    public static string Definition()
    {
        var capitals = Enumerable
            .Range(0x80, char.MaxValue)
            .TakeWhile(HasCase)
            .Select(code => new Rune(code))
            .Where(rune => CaseFolding.Fold(rune) != rune && CharacterTable.PartsOf(rune.Value, forCompatibility: false) is null)
            .ToList();
        var folded = $"translate(letters, '{string.Concat(capitals)}', '{string.Concat(capitals.Select(CaseFolding.Fold))}')";
        var respelled = Spellings.Aggregate(folded, (text, spelling) => $"replace({text}, '{spelling.Letter}', '{spelling.SortsAs}')");
        return $$"""
            CREATE OR REPLACE FUNCTION {{Function}}(given text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $body$
            DECLARE
                letters text COLLATE "C" := left(given, {{ReadCharacters}});
            BEGIN
                IF length(letters) <> octet_length(letters) THEN
                    letters := regexp_replace(normalize(letters, NFD), '[{{FirstAccent}}-{{LastAccent}}]', '', 'g');
                END IF;
                IF length(letters) <> octet_length(letters) THEN
                    letters := {{respelled}};
                END IF;
                letters := regexp_replace(lower(letters), '[0-9]+', '{{new string('0', Digits)}}' || E'\\&', 'g');
                RETURN left(regexp_replace(letters, '0*([0-9]{{{Digits}},})', E'\\1', 'g'), {{KeyCharacters}});
            END $body$
            """;
    }
}
