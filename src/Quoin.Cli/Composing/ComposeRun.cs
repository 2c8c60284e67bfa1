using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Compose;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;
using Quoin.Server.Composing;

namespace Quoin.Cli.Composing;

/// <summary>One <c>quoin compose</c>. The model comes from the schema files; the database is only opened where it is needed.</summary>
internal sealed class ComposeRun(string? modelName, string prompt, bool saves, bool printsEvents)
{
    private readonly string id = Ids.New();
    private Composition? composition;

    public string? Entry { get; init; }

    public IReadOnlyList<string>? Fields { get; init; }

    public async Task<int> RunAsync(Func<Project> openProject, CancellationToken stop)
    {
        Project? project = null;
        try
        {
            await ComposeAsync(project = openProject(), stop);
            return ExitCode.Done;
        }
        catch (QuoinException failure)
        {
            if (printsEvents)
                Print(ComposeEvent.Failed(failure.Code, failure.Message));
            Invocation.Report(failure);
            if (project is not null && composition?.Value is { } paidFor)
                Keep(project, paidFor);
            return ExitCode.Failed;
        }
    }

    private async Task ComposeAsync(Project project, CancellationToken stop)
    {
        var model = Choose(project.RequireSchema().Schema);
        var needsStore = saves || Entry is not null;
        var usesStore =
            needsStore || (project.HasStore() && (ReferenceCandidates.TargetsOf(model).Any() || model.Fields.Any(field => field.IsUnique)));
        await using var backend = project.OpenBackend(usesStore ? await project.OpenStoreAsync(creates: false) : null);
        if (needsStore)
            RefuseUnsynced(model, (await backend.Store.SchemaAsync()).Schema);

        var composer = usesStore
            ? new EntryComposer(
                backend.Store,
                new ComposeOrder(prompt, ProjectData.Actor, SeesDrafts: true) { Entry = Entry, Fields = Fields }
            )
            : null;
        var request = composer is null ? new ComposeRequest(model, prompt) : await composer.PrepareAsync(model);
        Task<JsonObject> RunAsync(Action<ComposeEvent> emit)
        {
            composition = new Composition(request, backend.Llm, backend.Functions, emit);
            composition.CheckPossible();
            emit(ComposeEvent.Job(id));
            return composition.RunAsync(stop);
        }

        var value = await (
            printsEvents ? RunAsync(Print)
            : Terminal.IsAnimated ? ProgressDisplay.ShowAsync(progress => RunAsync(new Narrator(progress).Hear))
            : RunAsync(_ => { })
        );
        project.KeepDataOutOfGit();
        if (saves && composer is not null)
            value = (await backend.Store.WriteAsync(ProjectData.Actor, writer => composer.SaveAsync(writer, request, value))).ToJson();

        var usage = composition?.Usage ?? default;
        if (printsEvents)
            Print(ComposeEvent.Finished(value, usage, backend.Llm.IsPlaceholder));
        else
            Terminal.Result(value);
        Terminal.Note(
            backend.Llm.IsPlaceholder
                ? "This is placeholder content from the sample provider; no model was called."
                : $"Written by {backend.Llm.Name}, with {usage.InputTokens:N0} tokens in and {usage.OutputTokens:N0} out."
        );
    }

    private Model Choose(CompiledSchema schema) =>
        modelName is not null
            ? schema.Require(modelName)
            : schema.EntryModels.ToList() switch
            {
                [var only] => only,
                var several => throw new UsageException(
                    $"The schema has {(several.Count == 0 ? "no" : "more than one")} @entry model, so name one with --model: "
                        + $"{Wording.List((several.Count == 0 ? schema.Collections : several).Select(model => model.Name))}."
                ),
            };

    /// <summary>Finding this out after the LLM has been paid would be too late.</summary>
    private static void RefuseUnsynced(Model model, CompiledSchema stored)
    {
        static IEnumerable<string> Shape(Model root) =>
            new NestedType(root)
                .Reachable()
                .OfType<NestedType>()
                .SelectMany(type =>
                    type.Model.Fields.Select(field =>
                        $"{type}.{field.Name} {string.Join('|', field.Type.Leaves())} {field.Type} {field.IsRequired}"
                    )
                )
                .Order();

        if (!model.IsStored)
        {
            throw new QuoinException(
                Failure.Invalid,
                "not_storable",
                model is { Kind: ModelKind.Entry, ClashingField: { } field }
                    ? $"{model.Name} cannot be stored, because every entry has its own \"{field.Name}\". Rename that field, or leave out --save."
                    : $"{model.Name} is a nested model, so it cannot be stored by itself. Leave out --save."
            );
        }
        if (stored.Find(model.Name) is not { IsStored: true } synced || !Shape(synced).SequenceEqual(Shape(model)))
            throw new QuoinException(
                Failure.Conflict,
                "not_synced",
                $"The database does not have {model.Name} as the schema files declare it. Run \"quoin sync\" first."
            );
    }

    private void Keep(Project project, JsonObject value)
    {
        var path = project.DataPath($"unfinished/{id}.json");
        Directory.CreateDirectory(Path.GetDirectoryName(path) ?? ".");
        AtomicFile.Write(path, JsonText.Write(value, indented: true) + "\n");
        project.KeepDataOutOfGit();
        Terminal.Note($"The text that was written is kept in {project.Show(path)}.");
    }

    private static void Print(ComposeEvent happened) =>
        Terminal.Result(JsonText.Write(new JsonObject([new("event", happened.Name), .. happened.Data.Drain()])));

    /// <summary>Puts the events into one line for the terminal.</summary>
    private sealed class Narrator(Action<Progress> progress)
    {
        private readonly HashSet<string> runningPipes = [];
        private string activity = "Waiting for the model";
        private long characters;

        public void Hear(ComposeEvent happened)
        {
            var path = happened.Data["path"].AsText() ?? "";
            if (happened.Name == ComposeEvent.Patch)
                activity =
                    $"Writing {Wording.Excerpt(path.TrimStart('/'), 40)} ({characters += happened.Data["value"].AsText()?.Length ?? 0:N0} characters)";
            else if (happened.Data["reason"].AsText() is { } reason)
                (activity, characters) = ($"Trying again: {Wording.Excerpt(reason, 40)}", 0);
            else if (happened.Data["state"].AsText() is { } state)
                _ = state == "running" ? runningPipes.Add(path) : runningPipes.Remove(path);
            progress(new Progress(runningPipes.Count == 0 ? activity : $"{activity}, {Wording.Count(runningPipes.Count, "pipe")} running"));
        }
    }
}
