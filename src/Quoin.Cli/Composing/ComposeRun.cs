using System.Text.Json.Nodes;
using Quoin.Application.Composing;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Compose.Streaming;
using Quoin.Content;
using Quoin.Content.Entries;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Primitives;
using Quoin.Schema.Text;

namespace Quoin.Cli.Composing;

/// <summary>One <c>quoin compose</c>. The model comes from the schema files; the database is only opened where it is needed.</summary>
internal sealed class ComposeRun(string? modelName, ComposeOrder order, bool printsEvents)
{
    private readonly string id = Ids.New();
    private DirectCompose? compose;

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
            ErrorReport.Show(failure);
            if (project is not null && compose?.Unfinished is { } paidFor)
                Keep(project, paidFor);
            return ExitCode.Failed;
        }
    }

    private async Task ComposeAsync(Project project, CancellationToken stop)
    {
        compose = new DirectCompose(Choose(project.RequireSchema().Schema), order, ProjectData.Operator);
        if (compose.NeedsStore || (project.HasStore() && compose.ConsultsStore))
        {
            await using var backend = project.OpenBackend(await project.OpenStoreAsync(creates: false));
            await ShowAsync(compose, backend.Tools, backend.Store.Entries, stop);
        }
        else
        {
            using var assets = project.OpenAssets();
            using var tools = project.OpenTools(assets);
            await ShowAsync(compose, tools, null, stop);
        }
        project.KeepDataOutOfGit();
    }

    private async Task ShowAsync(DirectCompose direct, ComposeTools tools, EntryStore? entries, CancellationToken stop)
    {
        var value = await WatchAsync(emit => direct.RunAsync(id, tools, entries, emit, stop));
        var (llm, usage) = (tools.Llm, direct.Usage);
        if (printsEvents)
            Print(ComposeEvent.Finished(value, usage, llm.IsPlaceholder));
        else
            Terminal.Result(value);

        Terminal.Note(
            llm.IsPlaceholder
                ? "This is placeholder content from the sample provider; no model was called."
                : $"Written by {llm.Name}, with {usage.InputTokens:N0} tokens in and {usage.OutputTokens:N0} out."
        );
    }

    private Task<JsonObject> WatchAsync(Func<Action<ComposeEvent>, Task<JsonObject>> run)
    {
        if (printsEvents)
            return run(Print);
        return Terminal.IsAnimated ? ProgressDisplay.ShowAsync(progress => run(new Narrator(progress).Hear)) : run(_ => { });
    }

    private Model Choose(CompiledSchema schema)
    {
        if (modelName is not null)
            return schema.Require(modelName);

        var marked = schema.EntryModels.ToList();
        if (marked is [var only])
            return only;

        var (howMany, choices) = marked.Count == 0 ? ("no", schema.Collections) : ("more than one", marked);
        throw new UsageException(
            $"The schema has {howMany} @entry model, so name one with --model: {Wording.List(choices.Select(model => model.Name))}."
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
