using System.CommandLine;
using System.Text.Json.Nodes;
using Quoin.Cli.Output;
using Quoin.Cli.Projects;
using Quoin.Content.Callers;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Cli.Commands;

internal static class TokenCommand
{
    public static Command Create()
    {
        var scopes = new Option<string[]>("--scope")
        {
            Description = "content:read, content:preview, content:write, compose or admin; may be repeated.",
            HelpName = "S",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var name = new Option<string>("--name") { Description = "What lists and history call it." };
        var create = new Command("create", "Print a new token. It is shown only this once.") { scopes, name };
        create.SetAction(parsed => CreateAsync(parsed.OpenProject(), parsed.Items(scopes), parsed.GetValue(name) ?? ""));

        var list = new Command("list", "List the tokens, without their secrets.") { CommonOptions.Json };
        list.SetAction(parsed => ListAsync(parsed.OpenProject(), parsed.GetValue(CommonOptions.Json)));

        var id = new Argument<string>("ID") { Description = "From \"quoin token list\"." };
        var revoke = new Command("revoke", "End a token, at once and on every server.") { id };
        revoke.SetAction(parsed => RevokeAsync(parsed.OpenProject(), parsed.GetRequiredValue(id)));

        return new Command("token", "Create, list and revoke API tokens.") { create, list, revoke };
    }

    public static Scopes ParseScopes(List<string> names)
    {
        try
        {
            return ScopeNames.Parse(names);
        }
        catch (QuoinException unknown)
        {
            throw new UsageException(unknown.Message);
        }
    }

    private static async Task<int> CreateAsync(Project project, List<string> scopeNames, string name)
    {
        var scopes = ParseScopes(scopeNames);
        await using var store = await project.OpenStoreAsync(creates: true);
        Terminal.Result((await store.Tokens.CreateAsync(scopes, name)).Secret);
        return ExitCode.Done;
    }

    private static async Task<int> ListAsync(Project project, bool isJson)
    {
        await using var store = project.HasStore() ? await project.OpenStoreAsync(creates: false) : null;
        var tokens = store is null ? [] : await store.Tokens.ListAsync();
        if (isJson)
            Terminal.Result(new JsonArray([.. tokens.Select(token => token.ToJson())]));
        else if (tokens.Count == 0)
            Terminal.Note("There are no tokens. Create one with \"quoin token create --scope content:read\".");
        else
            Terminal.Result(
                Terminal.Table([
                    ["Id", "Scopes", "Created", "Name"],
                    .. tokens.Select(token =>
                        new[] { token.Id, string.Join(',', token.Scopes.Names()), Timestamps.Format(token.CreatedAt), token.Name }
                    ),
                ])
            );
        return ExitCode.Done;
    }

    private static async Task<int> RevokeAsync(Project project, string id)
    {
        await using var store = await project.OpenStoreAsync(creates: false);
        await store.Tokens.RevokeAsync(id);
        Terminal.Note("Revoked the token.");
        return ExitCode.Done;
    }
}
