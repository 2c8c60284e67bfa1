namespace Quoin.Tests.StoreModel;

internal static class Dice
{
    public static bool Chance(this Random random, int percent) => random.Next(100) < percent;

    public static T OneOf<T>(this Random random, params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    public static T ByWeight<T>(this Random random, IEnumerable<(int Weight, T Choice)> choices) =>
        random.OneOf<T>([.. choices.SelectMany(row => Enumerable.Repeat(row.Choice, row.Weight))]);
}
