using Quoin.Schema;

namespace Quoin.Content.Queries;

/// <summary>What an answer with includes may hold. An entry counts each time that it is written, however often it is the same one.</summary>
internal sealed class AnswerBudget
{
    private long bytes;
    private int included;

    public void Spend(long size)
    {
        bytes += size;
        if (bytes > Limits.AnswerBytes)
            throw BadQuery.At(
                "include",
                "too_large",
                $"This answer would be more than {Limits.AnswerBytes >> 20} MB. Lower the limit, select or include less."
            );
    }

    public void Include(int entries)
    {
        included += entries;
        if (included > Limits.IncludedEntries)
            throw BadQuery.At(
                "include",
                "too_many_entries",
                $"This would include more than {Limits.IncludedEntries:N0} entries. Lower the limit, or include less."
            );
    }
}
