using Quoin.Tests.Support;

namespace Quoin.Tests.Secrecy;

/// <summary>Makes requests, and keeps what each caller learns from them.</summary>
internal sealed class Inquiry(Scene scene)
{
    /// <summary>The LLM has to be told these. Whether it keeps them to itself is beyond Quoin.</summary>
    private static readonly Mark[] Instructions = [Mark.SystemPrompt, Mark.FieldDescription];

    private readonly Dictionary<(Role Role, Mark Mark), string> learned = [];
    private readonly HashSet<(Role Role, string Address)> followed = [];

    public int Requests { get; private set; }

    /// <summary>The routes and tools that have done their work for someone, and not only refused.</summary>
    public HashSet<string> Served { get; } = [];

    public List<string> Crashes { get; } = [];

    public List<string> Misdeeds { get; } = [];

    public IEnumerable<string> Leaks =>
        learned
            .Where(fact => !fact.Key.Role.MayLearn(fact.Key.Mark))
            .Select(fact => $"{fact.Key.Role} learned {fact.Key.Mark} {fact.Value}");

    public IEnumerable<string> Unfound =>
        from role in Enum.GetValues<Role>()
        from mark in Enum.GetValues<Mark>()
        where role.MayLearn(mark) && !learned.ContainsKey((role, mark))
        select $"{role} may learn {mark}, but no request showed it";

    public async Task AskAsync(Role role, IEnumerable<Probe> probes)
    {
        foreach (var probe in probes)
            await AskAsync(role, probe);
    }

    public async Task GuessAsync(Role role, IEnumerable<Guess> guesses)
    {
        foreach (var guess in guesses)
        {
            var right = await AskAsync(role, guess.Probe);
            var wrong = await AskAsync(role, guess.Probe.Replacing(guess.Right, guess.Wrong));
            if (right.Status != wrong.Status || right.Body.Replace(guess.Right, guess.Wrong) != wrong.Body)
                learned.TryAdd((role, guess.Mark), $"by guessing {guess.Probe}\n  right: {right.Body}\n  wrong: {wrong.Body}");
        }
    }

    public void Hear(Role role, Probe probe, Answer answer)
    {
        Requests++;
        if (answer.Status < 400 && !answer.Body.Contains("\"isError\":true"))
            Served.Add(probe.Subject);
        if (answer.Status == 500)
            Crashes.Add($"{role} got a 500 from {probe}");

        var heard = Transcript.Of(answer);
        foreach (var mark in scene.Marks.In(heard, probe.ToString()))
            learned.TryAdd((role, mark), $"from {probe}\n  {Excerpt(heard, mark)}");
    }

    private async Task<Answer> AskAsync(Role role, Probe probe)
    {
        var answer = await scene.SendAsync(scene.Clients[role], probe);
        Hear(role, probe, answer);

        // A prompt can have an LLM repeat whatever it was sent.
        while (scene.Llm.Requests.TryDequeue(out var request))
        {
            var told = request.ToJsonString();
            foreach (var mark in scene.Marks.In(told, probe.ToString()).Except(Instructions))
                learned.TryAdd((role, mark), $"through the LLM from {probe}\n  {Excerpt(told, mark)}");
        }

        // Whoever is given a signed address can have the file.
        foreach (var address in Transcript.SignedAddressesIn(answer))
        {
            if (followed.Add((role, address)))
                await AskAsync(role, new Probe("GET /assets/{name}", "GET", address));
        }
        return answer;
    }

    private static string Excerpt(string text, Mark mark)
    {
        var start = Math.Max(0, text.IndexOf(Marks.TextOf(mark), StringComparison.Ordinal) - 200);
        return text.Substring(start, Math.Min(400, text.Length - start)).ReplaceLineEndings(" ");
    }
}
