namespace Quoin.Content.Storage;

/// <summary>Collects a statement's arguments. Users' values only ever reach SQL through here.</summary>
internal sealed class Arguments
{
    private readonly List<object?> values = [];

    public string Add(object? value)
    {
        values.Add(value);
        return $"${values.Count}";
    }

    public Arguments Copy()
    {
        var copy = new Arguments();
        copy.values.AddRange(values);
        return copy;
    }

    public object?[] ToArray() => [.. values];
}
