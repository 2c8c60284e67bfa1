using System.Runtime.InteropServices;
using SQLitePCL;

namespace Quoin.Content.Engines.Sqlite;

/// <summary>
/// BM25 without its statistics of the whole table. With those, as in FTS5's own <c>bm25</c>, every write would move every score,
/// and hidden entries would have a say in the order of the others.
/// </summary>
internal static unsafe class SearchScore
{
    public const string Function = "quoin_score";

    private const double Saturation = 1.2;
    private const double LengthShare = 0.75;
    private const double UsualWords = 200;
    private const double LeadingWeight = 4;

    // Places in fts5_api and Fts5ExtensionApi, which begin with a version and go on with pointers.
    private const int CreateFunction = 3;
    private const int PhraseCount = 6;
    private const int InstanceCount = 8;
    private const int Instance = 9;
    private const int ColumnSize = 12;

    /// <summary>It is never freed, since SQLite keeps the pointer.</summary>
    private static readonly nint ApiType = Marshal.StringToCoTaskMemUTF8("fts5_api_ptr");

    public static void AddTo(sqlite3 connection)
    {
        nint* api = null;
        _ = raw.sqlite3_prepare_v2(connection, "SELECT fts5(?1)", out var statement);
        using (statement)
        {
            _ = BindPointer(statement.DangerousGetHandle(), 1, &api, ApiType, 0);
            _ = raw.sqlite3_step(statement);
        }

        var create = api is null
            ? throw new InvalidOperationException("The bundled SQLite has FTS5.")
            : (delegate* unmanaged<nint*, byte*, nint, delegate* unmanaged<nint*, nint, nint, int, nint, void>, nint, int>)
                api[CreateFunction];
        fixed (byte* name = "quoin_score\0"u8)
            _ = create(api, name, 0, &Score, 0);
    }

    [UnmanagedCallersOnly]
    private static void Score(nint* api, nint row, nint result, int argumentCount, nint arguments)
    {
        int instances = 0,
            words = 0;
        var code = ((delegate* unmanaged<nint, int*, int>)api[InstanceCount])(row, &instances);
        if (code == raw.SQLITE_OK)
            code = ((delegate* unmanaged<nint, int, int*, int>)api[ColumnSize])(row, -1, &words);

        Span<double> hits = stackalloc double[((delegate* unmanaged<nint, int>)api[PhraseCount])(row)];
        hits.Clear();
        for (var i = 0; i < instances && code == raw.SQLITE_OK; i++)
        {
            int phrase = 0,
                column = 0,
                offset = 0;
            code = ((delegate* unmanaged<nint, int, int*, int*, int*, int>)api[Instance])(row, i, &phrase, &column, &offset);
            hits[phrase] += column == 0 ? LeadingWeight : 1;
        }

        if (code == raw.SQLITE_OK)
            Answer(result, -Sum(hits, words));
        else
            Fail(result, code);
    }

    private static double Sum(ReadOnlySpan<double> hits, int words)
    {
        var (damping, sum) = (Saturation * (1 - LengthShare + (LengthShare * words / UsualWords)), 0.0);
        foreach (var count in hits)
            sum += count / (count + damping);
        return sum;
    }

    [DllImport("e_sqlite3", EntryPoint = "sqlite3_bind_pointer", CallingConvention = CallingConvention.Cdecl)]
    private static extern int BindPointer(nint statement, int index, void* pointer, nint type, nint destructor);

    [DllImport("e_sqlite3", EntryPoint = "sqlite3_result_double", CallingConvention = CallingConvention.Cdecl)]
    private static extern void Answer(nint result, double value);

    [DllImport("e_sqlite3", EntryPoint = "sqlite3_result_error_code", CallingConvention = CallingConvention.Cdecl)]
    private static extern void Fail(nint result, int code);
}
