namespace Quoin.Content.Storage;

/// <summary>Erases what is older than some days. It reads beside the writes and deletes in small transactions, so that it holds up none for long.</summary>
internal sealed class Sweep(Database database, DateTime now, CancellationToken cancellation)
{
    private const int RowsPerStep = 500;

    /// <param name="days">0 keeps everything.</param>
    public Task EraseAsync(int days, string select, Func<Session, CellList, DateTime, Task> erase) =>
        days == 0 ? Task.CompletedTask : EraseOlderAsync(TimeSpan.FromDays(days), select, erase);

    /// <param name="select">A query for the keys after <c>$1</c> of what is older than <c>$2</c>.</param>
    /// <param name="erase">Gets some of those keys and the time, and has to check again that they are old.</param>
    public async Task EraseOlderAsync(TimeSpan age, string select, Func<Session, CellList, DateTime, Task> erase)
    {
        var (cutoff, after) = (now - age, "");
        while (!cancellation.IsCancellationRequested)
        {
            var keys = await database.ReadAsync(session =>
                session.ListAsync(rows => rows.Text(0), $"{select} ORDER BY 1 LIMIT {RowsPerStep}", after, cutoff)
            );
            if (keys.Count == 0)
                return;

            await database.RunAsync(SessionMode.Write, session => erase(session, CellList.OfText(keys), cutoff));
            after = keys[^1];
        }
    }
}
