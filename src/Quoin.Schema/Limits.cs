namespace Quoin.Schema;

/// <summary>Every stated limit, in one place. docs/limits.md lists them for users.</summary>
internal static class Limits
{
    public const int SchemaFileBytes = 16 * 1024 * 1024;

    /// <summary>Lists within lists, and unions within unions, as written in a schema.</summary>
    public const int SchemaNesting = 32;

    public const int EditorMessageBytes = 8 * SchemaFileBytes;

    public const int CollectionFields = 1000;
    public const int CompoundFields = 8;

    /// <summary>The default <c>maxLength</c> under <c>unique: "insensitive"</c>, since PostgreSQL is slow to fold a long text.</summary>
    public const int InsensitiveCharacters = 1000;

    /// <summary>Models that reuse each other grow exponentially when they are inlined.</summary>
    public const int InlinedSchemaNodes = 100_000;

    public const int BodyBytes = 16 * 1024 * 1024;

    /// <summary>A value in memory costs far more than its few bytes of JSON, so a body and an entry are limited in these too.</summary>
    public const int JsonValues = 500_000;

    /// <summary>As stored, with every default and unset field. It fits into a body, so that what is read can be written back.</summary>
    public const int EntryBytes = BodyBytes;

    /// <summary>An answer that has to be held whole: one with includes, a batch's, or a tool's.</summary>
    public const int AnswerBytes = 32 * 1024 * 1024;

    /// <summary>The MCP SDK takes over twenty times an answer's size to write it.</summary>
    public const int ToolAnswerBytes = 4 * 1024 * 1024;

    /// <summary>A page of history or of a log ends early past this, and so does a batch of rows that Quoin works through.</summary>
    public const int PageBytes = 8 * 1024 * 1024;

    /// <summary>A request that holds more than this waits its turn, so that large ones do not add up.</summary>
    public const int LightRequestBytes = 2 * 1024 * 1024;

    public const long UploadBytes = 1024L * 1024 * 1024;

    /// <summary>Of a picture that is decoded. An animation's frames count together.</summary>
    public const int DecodedPixels = 100_000_000;

    public const int DecodedBytes = 100 * 1024 * 1024;
    public const long DecoderMemoryBytes = 1024L * 1024 * 1024;
    public const int VariantSide = 4096;
    public const int VariantsPerMinute = 300;
    public const int VariantCacheMegabytes = 2048;
    public const int FilenameCharacters = 200;
    public const int AltCharacters = 2000;
    public const int AssetTags = 50;
    public const int TagCharacters = 100;
    public const int ListedUses = 100;

    /// <summary>Of a Markdown text whose links are resolved.</summary>
    public const int LinkedCharacters = 500_000;

    /// <summary>The request line, which carries <c>where</c>.</summary>
    public const int UrlBytes = 64 * 1024;

    public const int BatchOperations = 1000;

    public const int ReleaseEntries = 1000;
    public const int ReleaseNameCharacters = 200;

    /// <summary>A transaction that writes more of a collection's entries is one item of the change feed.</summary>
    public const int ItemizedChanges = 1000;
    public const int ItemizedImportRows = 100;
    public const int SearchWords = 32;

    public const int ReportedImportErrors = 100;

    public const int ValueNesting = 64;

    /// <summary>Room for a value at its deepest, inside whatever envelope carries it.</summary>
    public const int JsonNesting = ValueNesting + 16;

    public const int ReportedValueErrors = 1000;

    public const int DefaultPageSize = 50;

    public const int PageSize = 1000;

    public const int FilterTerms = 200;

    public const int FilterNesting = 16;

    public const int PathSteps = 8;
    public const int PathReferences = 3;
    public const int SortFields = 8;

    public const int SelectedPaths = 2 * CollectionFields;
    public const int IncludeDepth = 4;

    public const int InverseEntries = 100;
    public const int IncludedEntries = 20_000;

    public const int ReplyCharacters = 4 * 1024 * 1024;

    public const int PictureBytes = 32 * 1024 * 1024;

    /// <summary>A streamed reply is mostly envelope, so this is far above <see cref="ReplyCharacters"/>.</summary>
    public const int ProviderResponseBytes = 256 * 1024 * 1024;

    public const int Repairs = 2;

    public const int ProviderAttempts = 3;

    public const int ConcurrentFunctionCalls = 8;

    public const int ConcurrentJobs = 8;

    public const int JobsPerMinute = 60;

    public const int VisitorJobsPerHour = 20;

    public const int VisitorJobsPerDay = 500;

    public const int VisitorPromptCharacters = 4000;

    public const int SignInsPerAccount = 5;

    public const int SignInsPerAddress = 50;

    public const int PreviewTokenSeconds = 3600;

    public const int ReferenceChoices = 100;

    public static readonly TimeSpan LongestRetryDelay = TimeSpan.FromSeconds(60);

    public static readonly TimeSpan FunctionTime = TimeSpan.FromMinutes(3);

    public static readonly TimeSpan DecodeTime = TimeSpan.FromSeconds(30);
    public static readonly TimeSpan DecoderWait = TimeSpan.FromSeconds(60);
    public static readonly TimeSpan SignedAddressTime = TimeSpan.FromHours(1);
    public static readonly TimeSpan LinkParseTime = TimeSpan.FromSeconds(2);
    public static readonly TimeSpan PatternTime = TimeSpan.FromMilliseconds(500);

    public static readonly TimeSpan AllPatternsTime = TimeSpan.FromSeconds(5);
    public static readonly TimeSpan ReadTime = TimeSpan.FromSeconds(60);
    public static readonly TimeSpan ProviderSilence = TimeSpan.FromMinutes(5);

    public static readonly TimeSpan SignInWindow = TimeSpan.FromMinutes(5);

    public static readonly TimeSpan AutosaveRun = TimeSpan.FromMinutes(5);
    public static readonly TimeSpan ChangesKept = TimeSpan.FromDays(7);
    public static readonly TimeSpan LockWait = TimeSpan.FromSeconds(30);
}
