namespace Quoin.Schema.Text;

/// <summary>Takes the accents off letters. The search index holds the result, so a change here needs a new store format.</summary>
internal static class Accents
{
    /// <summary>Letters with their accented forms, also those that Unicode does not take apart.</summary>
    private static readonly Dictionary<int, string> Plain = """
        a=àáâãäåāăąǎǟǡǻȁȃȧḁạảấầẩẫậắằẳẵặ ae=æǣǽ b=ḃḅḇ c=çćĉċčḉ d=ďḋḍḏḑḓđð e=èéêëēĕėęěȅȇȩḕḗḙḛḝẹẻẽếềểễệ f=ḟ ff=ﬀ fi=ﬁ
        fl=ﬂ g=ĝğġģǧǵḡ h=ĥȟḣḥḧḩḫẖħ i=ìíîïĩīĭįǐȉȋḭḯỉịıİ ij=ĳ j=ĵǰ k=ķǩḱḳḵ l=ĺļľḷḹḻḽłŀ m=ḿṁṃ n=ñńņňǹṅṇṉṋ
        o=òóôõöōŏőơǒǫǭȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợøǿ oe=œ p=ṕṗ r=ŕŗřȑȓṙṛṝṟ s=śŝşšșṡṣṥṧṩ ss=ß t=ţťțṫṭṯṱẗŧ th=þ
        u=ùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự v=ṽṿ w=ŵẁẃẅẇẉẘ x=ẋẍ y=ýÿŷȳẏẙỳỵỷỹ z=źżžẑẓẕ α=άἀἁἂἃἄἅἆἇὰᾀᾁᾂᾃᾄᾅᾆᾇᾰᾱᾲᾳᾴᾶᾷ
        ε=έἐἑἒἓἔἕὲ η=ήἠἡἢἣἤἥἦἧὴᾐᾑᾒᾓᾔᾕᾖᾗῂῃῄῆῇ ι=ΐίϊἰἱἲἳἴἵἶἷὶῐῑῒῖῗ ο=όὀὁὂὃὄὅὸ ρ=ῤῥ υ=ΰϋύὐὑὒὓὔὕὖὗὺῠῡῢῦῧ
        ω=ώὠὡὢὣὤὥὦὧὼᾠᾡᾢᾣᾤᾥᾦᾧῲῳῴῶῷ е=ёѐ ا=آأإٱ و=ؤ ي=ئ
        """.Split([' ', '\n']).Select(group => group.Split('=')).SelectMany(group =>
        group[1].Select(letter => (Letter: (int)letter, Plain: group[0]))
    ).ToDictionary(pair => pair.Letter, pair => pair.Plain);

    /// <summary>Null where the lower-case letter has no accent.</summary>
    public static string? PlainLetters(int code) => Plain.GetValueOrDefault(code);

    /// <summary>Combining accents, Hebrew and Arabic vowel points, Arabic's stretching stroke, the soft hyphen and variation selectors.</summary>
    public static bool IsMark(int code) =>
        code is (>= 0x300 and <= 0x36F) or (>= 0x591 and <= 0x5BD) or (>= 0x64B and <= 0x65F) or 0x640 or 0xAD or (>= 0xFE00 and <= 0xFE0F);
}
