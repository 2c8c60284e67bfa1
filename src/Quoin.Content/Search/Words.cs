using System.Globalization;
using System.Text;
using Quoin.Content.Storage;

namespace Quoin.Content.Search;

/// <summary>Splits text into words without case or accents. Both engines index these, so they find the same entries.</summary>
internal static class Words
{
    private const int LongestWord = 64;

    /// <summary>Letters with their accented forms. .NET cannot decompose without ICU, which Quoin does not depend on.</summary>
    private static readonly Dictionary<int, string> Plain = """
        a=àáâãäåāăąǎǟǡǻȁȃȧḁạảấầẩẫậắằẳẵặ ae=æǣǽ b=ḃḅḇ c=çćĉċčḉ d=ďḋḍḏḑḓđð e=èéêëēĕėęěȅȇȩḕḗḙḛḝẹẻẽếềểễệ f=ḟ ff=ﬀ fi=ﬁ
        fl=ﬂ g=ĝğġģǧǵḡ h=ĥȟḣḥḧḩḫẖħ i=ìíîïĩīĭįǐȉȋḭḯỉịıİ ij=ĳ j=ĵǰ k=ķǩḱḳḵ l=ĺļľḷḹḻḽłŀ m=ḿṁṃ n=ñńņňǹṅṇṉṋ
        o=òóôõöōŏőơǒǫǭȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợøǿ oe=œ p=ṕṗ r=ŕŗřȑȓṙṛṝṟ s=śŝşšșṡṣṥṧṩ ss=ß t=ţťțṫṭṯṱẗŧ th=þ
        u=ùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự v=ṽṿ w=ŵẁẃẅẇẉẘ x=ẋẍ y=ýÿŷȳẏẙỳỵỷỹ z=źżžẑẓẕ α=άἀἁἂἃἄἅἆἇὰᾀᾁᾂᾃᾄᾅᾆᾇᾰᾱᾲᾳᾴᾶᾷ
        ε=έἐἑἒἓἔἕὲ η=ήἠἡἢἣἤἥἦἧὴᾐᾑᾒᾓᾔᾕᾖᾗῂῃῄῆῇ ι=ΐίϊἰἱἲἳἴἵἶἷὶῐῑῒῖῗ ο=όὀὁὂὃὄὅὸ ρ=ῤῥ υ=ΰϋύὐὑὒὓὔὕὖὗὺῠῡῢῦῧ
        ω=ώὠὡὢὣὤὥὦὧὼᾠᾡᾢᾣᾤᾥᾦᾧῲῳῴῶῷ е=ёѐ
        """.Split([' ', '\n']).Select(group => group.Split('=')).SelectMany(group =>
        group[1].Select(letter => (Letter: (int)letter, Plain: group[0]))
    ).ToDictionary(pair => pair.Letter, pair => pair.Plain);

    /// <summary>
    /// Scripts that put no spaces between words are taken in overlapping pairs. An index also holds their single
    /// characters, so that a search for one finds it.
    /// </summary>
    public static IEnumerable<string> In(string text, bool isQuery = false)
    {
        var word = new StringBuilder();
        var (previous, isPaired) = ((Rune?)null, false);
        foreach (var rune in text.EnumerateRunes().Append(new Rune(' ')).Select(CaseFolding.Fold).Where(rune => !IsAccent(rune.Value)))
        {
            var isUnspaced = IsUnspaced(rune);
            if (previous is { } last && (isUnspaced || (isQuery && !isPaired)))
                yield return isUnspaced ? $"{last}{rune}" : $"{last}";
            (isPaired, previous) = (isUnspaced && previous is not null, isUnspaced ? rune : null);
            if (isUnspaced && !isQuery)
                yield return $"{rune}";

            if (!isUnspaced && IsWordPart(rune))
            {
                if (word.Length < LongestWord)
                    Append(word, rune);
            }
            else if (word.Length > 0)
            {
                yield return word.ToString();
                word.Clear();
            }
        }
    }

    private static void Append(StringBuilder word, Rune rune)
    {
        const int FullWidthOffset = 0xFEE0;
        if (rune.IsAscii || rune.Value is >= 0xFF10 and <= 0xFF5A)
            word.Append((char)(rune.IsAscii ? rune.Value : rune.Value - FullWidthOffset));
        else
            word.Append(Plain.GetValueOrDefault(rune.Value) ?? rune.ToString());
    }

    private static bool IsWordPart(Rune rune) =>
        Rune.IsLetterOrDigit(rune)
        || (!rune.IsAscii && Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark);

    /// <summary>Combining accents, Hebrew and Arabic vowel points, the soft hyphen and variation selectors.</summary>
    private static bool IsAccent(int code) =>
        code is (>= 0x300 and <= 0x36F) or (>= 0x591 and <= 0x5BD) or (>= 0x64B and <= 0x65F) or 0xAD or (>= 0xFE00 and <= 0xFE0F);

    /// <summary>Thai, Lao, kana and Han.</summary>
    private static bool IsUnspaced(Rune rune) =>
        rune.Value is (>= 0xE00 and <= 0xEFF) or (>= 0x3040 and <= 0x30FF) or (>= 0x3400 and <= 0x9FFF) or (>= 0x20000 and <= 0x3FFFF)
        && IsWordPart(rune);
}
