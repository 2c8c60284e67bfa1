namespace Quoin.Tests.StoreModel.Reference;

/// <summary>What the collection Event can declare of its entries as wholes.</summary>
internal enum Rule
{
    HighAtLeastLow,
    UniqueLowAndTone,
    Singleton,
}

internal static class RuleDeclarations
{
    public static string Declaration(this Rule rule, Collection owner) =>
        rule switch
        {
            Rule.HighAtLeastLow => $"@check({owner.Find("high")!.Name} >= {owner.Find("low")!.Name})",
            Rule.UniqueLowAndTone => $"@unique(\"{owner.Find("low")!.Name}\", \"{owner.Find("tone")!.Name}\")",
            Rule.Singleton => "@singleton",
        };
}
